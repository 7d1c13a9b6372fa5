#pragma once

#include "kernel/tracking/phase_smoother.h"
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
    cf symbol_sum(int symbol) const { return d_tables.sums[symbol]; }
    //! [symbol] The same as phases with their precision.
    void observe(std::span<phase_observation> observations);
    //! The middle of a symbol, in samples from the frame's start.
    double time(int symbol) const
    {
        return d_link.data_window(symbol) + (d_link.fft_len - 1) / 2.0;
    }

    //! Symbols run along the rows, which are padded with zeros to whole vectors.
    struct tables {
        std::size_t stride;
        buffer<cf> pilots;     //!< [tx, pilot, symbol] as sent
        buffer<float> tilts;   //!< [pilot, symbol] phase for a clock offset of 1
        buffer<cf> matched;    //!< [pilot, symbol]
        buffer<float> weights; //!< [pilot, symbol] signal-to-noise ratio
        buffer<cf> sums;       //!< [symbol]
        buffer<cf> moments;    //!< [symbol] the sums, with each pilot times its tilt
        // [symbol] of one pilot on one antenna; the channel is [tx, symbol]
        buffer<cf> received, channel;
        buffer<float> noise;
        buffer<float> phases, sizes; //!< [symbol] of the sums
    };

private:
    const layout& d_link;
    tables d_tables;
    float d_largest_tilt = 0;
};

} // namespace gr::mimopilot::kernel
