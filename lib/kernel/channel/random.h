#pragma once

#include "vector_ops.h"

#include <cmath>
#include <numbers>

namespace gr::mimopilot::kernel::simulation {

//! Each has its own draws, so that switching one effect on leaves the others as they were.
enum class purpose {
    fading,
    doppler,
    noise,
    tx_phase,
    rx_phase,
    interferer_phase,
    interferer_path
};

//! SplitMix64. `branch` names an independent stream, so any draw is reached without those before.
class random_stream
{
public:
    explicit random_stream(std::uint64_t seed) : d_state(seed) {}

    template <typename Name>
    random_stream branch(Name name) const
    {
        const auto key = random_stream(*this).bits() + static_cast<std::uint64_t>(name);
        return random_stream(random_stream(key).bits());
    }
    std::uint64_t bits()
    {
        auto value = d_state += 0x9e3779b97f4a7c15;
        value = (value ^ value >> 30) * 0xbf58476d1ce4e5b9;
        value = (value ^ value >> 27) * 0x94d049bb133111eb;
        return value ^ value >> 31;
    }
    //! Above zero, and at most one.
    double uniform() { return ((bits() >> 11) + 1) * 0x1p-53; }
    cf phasor() { return std::polar(1.f, static_cast<float>(2 * std::numbers::pi * uniform())); }
    //! Complex, of unit power.
    cf gaussian()
    {
        const float radius = std::sqrt(-std::log(uniform()));
        return radius * phasor();
    }

private:
    std::uint64_t d_state;
};

//! White complex Gaussian noise of unit power, drawn afresh for each frame.
class noise_source
{
public:
    explicit noise_source(random_stream stream) : d_stream(stream) { begin_frame(-1); }

    void begin_frame(std::int64_t frame)
    {
        auto stream = d_stream.branch(frame);
        for (auto& words : d_generators)
            for (auto& word : words)
                word = stream.bits();
        d_block = -1;
    }
    //! The samples from `position` in the frame to the next multiple of `block_len`.
    planes at(std::int64_t position)
    {
        if (d_block != position / block_len)
            gaussian_block(d_generators, d_samples[0]);
        d_block = position / block_len;
        return d_samples[0] + position % block_len;
    }

private:
    random_stream d_stream;
    generator_bank d_generators;
    antenna_blocks d_samples{1};
    std::int64_t d_block;
};

} // namespace gr::mimopilot::kernel::simulation
