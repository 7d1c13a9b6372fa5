#pragma once

#include <gnuradio/mimopilot/kernel/rx_frame.h>

namespace gr::mimopilot::kernel {

namespace hopping {
class continuous_sync;
}

/*!
 * Finds frames in a stream, on all antennas together, and cuts them out.
 *
 * It takes chunks of any size and gives the same frames however the stream is cut. Any scale
 * works; non-finite samples count as zeros. The search goes on inside a frame, so a frame that
 * was cut short does not hide the next.
 */
class MIMOPILOT_API frame_sync
{
public:
    explicit frame_sync(layout_ptr link);
    ~frame_sync();

    //! Takes up to `count` samples of each antenna and says how many. Drain `next` in between.
    std::size_t push(std::span<const cf* const> antennas, std::size_t count);
    //! Fills `info` and `samples` with the next whole frame; false if there is none yet.
    bool next(rx_frame& frame);
    //! The stream has ended or breaks off here: `next` gives what is left.
    void finish();
    //! Forgets pending samples, and counts `lost` more as having passed.
    void skip(std::int64_t lost);

private:
    struct state;
    std::unique_ptr<state> d_state;
    //! In place of the state, on a hopping link without a preamble.
    std::unique_ptr<hopping::continuous_sync> d_hopping;
};

} // namespace gr::mimopilot::kernel
