#pragma once

#include <gnuradio/mimopilot/kernel/rx_frame.h>

namespace gr::mimopilot::kernel {

//! The stages after the frame sync, from a frame's samples to its payloads.
//! A frame that fails its CRC is tried again without IQ imbalance, and `retries` times more.
class MIMOPILOT_API demodulator
{
public:
    explicit demodulator(layout_ptr link);
    ~demodulator();

    void process(rx_frame& frame);
    //! With `info.cfo` taken as known.
    void process_at_known_cfo(rx_frame& frame);
    //! The known-channel baseline: `info.cfo`, `info.noise` and `cir` are taken as given.
    void process_at_known_channel(rx_frame& frame);

private:
    struct state;
    std::unique_ptr<state> d_state;
};

} // namespace gr::mimopilot::kernel
