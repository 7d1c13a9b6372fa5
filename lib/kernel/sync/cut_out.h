#pragma once

#include "kernel/sync/frame_locator.h"

#include <gnuradio/mimopilot/kernel/rx_frame.h>

#include <cmath>

namespace gr::mimopilot::kernel {

//! A power of two that brings an extreme scale near 1, where products of samples fit a float.
inline double safe_gain(double rms)
{
    return rms > 1e-6 && rms < 1e6 ? 1 : std::ldexp(1.0, std::clamp(-std::ilogb(rms), -126, 126));
}

//! Fills `info` and `samples` with a frame that was found in the stream.
inline void cut_out(const layout& link, const sample_window& samples, const located_frame& found,
                    rx_frame& frame)
{
    // A sample this far above the level that the sync saw is a glitch.
    constexpr double glitch_ratio = 1e3;
    const double gain = safe_gain(found.rms);
    frame.info = {.start = found.start,
                  .cfo = found.offset * link.fft_len / two_pi,
                  .noise = found.noise * gain * gain,
                  .gain = gain};
    for (int antenna = 0; antenna < link.rx_antennas; ++antenna) {
        const auto own = row(frame.samples, antenna, link.frame_len);
        vector_math::copy_clean({samples.at(antenna, found.start), own.size()}, gain,
                                glitch_ratio * found.rms * gain, own);
    }
}

} // namespace gr::mimopilot::kernel
