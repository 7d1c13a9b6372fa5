#pragma once

#include <gnuradio/mimopilot/kernel/rx_frame.h>

namespace gr::mimopilot::kernel {

//! A frame's measurements at the input's scale, such that for each user
//! samples[rx, start + n] = exp(2πj·cfo·n/fft_len) Σ cir[rx, tx, l]·sent[tx, n − l] + noise.
struct frame_report {
    std::int64_t start = 0;
    double snr_db = 0;
    double noise = 0;              //!< Power per sample
    std::vector<double> cfo;       //!< [user] subcarrier spacings
    std::vector<double> clock_ppm; //!< [user]
    std::vector<double> evm;       //!< [user]
    buffer<cf> cir;                //!< [rx, tx, tap]
    buffer<cf> csi;                //!< [rx, tx, bin]; zero on unused bins
};

//! Turns a frame's `info`, `cir`, `noise`, `drift` and `evm` into a report.
class MIMOPILOT_API reporter
{
public:
    explicit reporter(layout_ptr link);
    ~reporter();

    //! The result holds until the next call.
    const frame_report& measure(const rx_frame& frame);

private:
    struct state;
    std::unique_ptr<state> d_state;
};

} // namespace gr::mimopilot::kernel
