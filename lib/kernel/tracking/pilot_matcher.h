#pragma once

#include "kernel/vector_math.h"

#include <gnuradio/mimopilot/kernel/rx_frame.h>

namespace gr::mimopilot::kernel {

//! Compares one user's pilots with what the channel estimate predicts, and finds the clock offset.
class pilot_matcher
{
public:
    explicit pilot_matcher(const layout& link);

    //! Returns the clock offset as a ratio, and removes its tilt from the pilots.
    double match(const rx_frame& frame, int user);
    //! Σ conj(predicted)·received / noise over a symbol's pilots: its angle is the common phase.
    cf symbol_sum(int symbol) const;
    //! The middle of a symbol, in samples from the frame's start.
    double time(int symbol) const
    {
        return d_link.data_window(symbol) + (d_link.fft_len - 1) / 2.0;
    }

private:
    void correlate(const rx_frame& frame, int user);
    double clock_step(int symbols, double clock) const;

    const layout& d_link;
    buffer<cf> d_matched, d_untilted; //!< [symbol, pilot]
    buffer<float> d_weights;          //!< [symbol, pilot] signal-to-noise ratio
    buffer<float> d_tilts;            //!< [symbol, pilot] phase for a clock offset of 1
    buffer<float> d_inverse_noise;    //!< [rx, bin]
};

} // namespace gr::mimopilot::kernel
