#pragma once

#include "random.h"

namespace gr::mimopilot::kernel::simulation {

//! A phase in units of 2⁻⁶⁴ turns, which wraps by itself and never loses precision.
inline std::uint64_t fixed_turns(double turns)
{
    return static_cast<std::uint64_t>(std::llround(std::remainder(turns, 1) * 0x1p63)) << 1;
}

//! A carrier with Wiener phase noise. Frequencies are in cycles a sample.
class oscillator
{
public:
    explicit oscillator(random_stream stream = random_stream(0)) : d_steps(stream) {}

    void set_frequency(double frequency) { d_step = fixed_turns(frequency); }
    //! Two-sided: the phase takes steps of variance 2π·linewidth.
    void set_linewidth(double linewidth)
    {
        // A real part of the noise has half of its unit power.
        d_step_size = std::sqrt(linewidth / std::numbers::pi) * 0x1p32;
    }
    void begin_frame(std::int64_t frame) { d_steps.begin_frame(frame); }
    void seek(std::int64_t time)
    {
        d_ramp = d_step * time;
        d_walk = 0;
    }
    //! Of the next sample, in radians.
    double phase() const { return turns() * 0x1p-31 * std::numbers::pi; }

    //! The next samples, which begin at `position` in the frame.
    planes next(std::int64_t position, int count)
    {
        auto ramp = d_ramp;
        for (int n = 0; n < count; ++n, ramp += d_step)
            d_turns[n] = ramp >> 32;
        d_ramp = ramp;
        const float* steps = d_step_size > 0 ? d_steps.at(position).re : nullptr;
        auto walk = d_walk;
        for (int n = 0; n < count; ++n) {
            d_turns[n] += walk;
            if (steps)
                walk += static_cast<std::int64_t>(steps[n] * d_step_size);
        }
        d_walk = walk;
        phasors(d_turns.data(), d_samples[0], count);
        return d_samples[0];
    }

    void rotate(antenna_blocks& samples, std::int64_t position, int count)
    {
        if (d_step == 0 && d_step_size == 0 && turns() == 0)
            return;
        const planes carrier = next(position, count);
        for (int antenna = 0; antenna < samples.antennas(); ++antenna)
            multiply(samples[antenna], carrier, count);
    }

private:
    std::uint32_t turns() const { return (d_ramp >> 32) + d_walk; }

    std::uint64_t d_step = 0;
    std::uint64_t d_ramp = 0;
    float d_step_size = 0;
    std::uint32_t d_walk = 0;
    noise_source d_steps;
    buffer<std::uint32_t> d_turns = buffer<std::uint32_t>(block_len);
    antenna_blocks d_samples{1};
};

} // namespace gr::mimopilot::kernel::simulation
