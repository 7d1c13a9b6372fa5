#pragma once

#include <gnuradio/mimopilot/kernel/rx_frame.h>
#include <gnuradio/mimopilot/kernel/reporter.h>

namespace gr::mimopilot::kernel {

//! Every receive stage in one: samples in, decoded and measured frames out.
class MIMOPILOT_API receiver
{
public:
    explicit receiver(layout_ptr link);
    ~receiver();

    //! As in frame_sync.
    std::size_t push(std::span<const cf* const> antennas, std::size_t count);
    void finish();
    void skip(std::int64_t lost);

    //! Receives the next frame; false if there is none yet.
    bool next();
    //! Of the frame that `next` last received.
    const rx_frame& frame() const;
    const frame_report& report();

private:
    struct state;
    std::unique_ptr<state> d_state;
};

} // namespace gr::mimopilot::kernel
