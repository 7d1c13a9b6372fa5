#pragma once

#include "kernel/vector_math.h"

#include <gnuradio/mimopilot/kernel/fft.h>

#include <cmath>

namespace gr::mimopilot::kernel {

//! Takes a block back from the deframer's spectrum, for the correlators that work in time.
class time_samples
{
public:
    explicit time_samples(int bins) : d_inverse(bins, direction::inverse), d_block(bins) {}

    //! Repeats the block until `samples` is full: the Golay paper's repeater.
    void operator()(std::span<const cf> spectrum, std::span<cf> samples)
    {
        const std::size_t bins = d_block.size();
        d_inverse(spectrum.data(), d_block.data());
        for (std::size_t first = 0; first < samples.size(); first += bins)
            vector_math::scale({d_block.data(), std::min(bins, samples.size() - first)},
                               1 / std::sqrt(float(bins)), samples.subspan(first));
    }

private:
    fft d_inverse;
    buffer<cf> d_block;
};

} // namespace gr::mimopilot::kernel
