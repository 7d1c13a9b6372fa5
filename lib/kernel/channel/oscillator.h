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
        d_step_size = std::sqrt(linewidth / std::numbers::pi);
    }
    void begin_frame(std::int64_t frame) { d_steps.begin_frame(frame); }
    void seek(std::int64_t time) { d_phase = d_step * time; }
    //! Of the next sample, in radians.
    double phase() const { return d_phase * 0x1p-63 * std::numbers::pi; }

    //! The next samples, which begin at `position` in the frame.
    planes next(std::int64_t position, int count)
    {
        ramp(d_phase, d_step, d_turns.data(), count);
        d_phase += d_step * count;
        if (d_step_size > 0)
            d_phase +=
                std::uint64_t{add_walk(d_steps.at(position).re, d_step_size, d_turns.data(), count)}
                << 32;
        phasors(d_turns.data(), d_samples[0], count);
        return d_samples[0];
    }

    void rotate(antenna_blocks& samples, std::int64_t position, int count)
    {
        if (d_step == 0 && d_step_size == 0 && d_phase == 0)
            return;
        const planes carrier = next(position, count);
        for (int antenna = 0; antenna < samples.antennas(); ++antenna)
            multiply(samples[antenna], carrier, count);
    }

private:
    std::uint64_t d_step = 0;
    std::uint64_t d_phase = 0;
    float d_step_size = 0;
    noise_source d_steps;
    buffer<std::uint32_t> d_turns = buffer<std::uint32_t>(block_len);
    antenna_blocks d_samples{1};
};

} // namespace gr::mimopilot::kernel::simulation
