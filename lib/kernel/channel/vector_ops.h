#pragma once

#include "planes.h"

#include <array>
#include <cstdint>

namespace gr::mimopilot::kernel::simulation {

void split(const cf* in, planes out, int count);
void merge(planes in, cf* out, int count);
void add(planes from, planes to, int count);

// Each of the rest may touch 15 values past `count`. They have no scalar tail, so a sample's value
// does not depend on where in a call it falls.

//! sum[n] += Σ taps[l]·in[n − l]. Values past `count` keep what they hold.
void convolve_add(planes in, std::span<const cf> taps, planes sum, int count);

//! The same with each term weighted by `first + n`, for taps that change linearly.
void convolve_add_ramp(planes in, std::span<const cf> slopes, int first, planes sum, int count);

//! out[n] = Σ taps[l]·in[n − l]
void filter(planes in, std::span<const float> taps, planes out, int count);

//! samples[n] *= factors[n]
void multiply(planes samples, planes factors, int count);

//! turns[n] = the upper half of first + n·step
void ramp(std::uint64_t first, std::uint64_t step, std::uint32_t* turns, int count);

//! Adds to `turns` a walk from zero, in steps of `scale`·steps[n] turns. Returns where it ends.
std::uint32_t add_walk(const float* steps, float scale, std::uint32_t* turns, int count);

//! out[n] = exp(2πj · turns[n] / 2³²)
void phasors(const std::uint32_t* turns, planes out, int count);

//! The four words of each of 16 xoshiro128++ generators, whatever the width of a vector.
using generator_bank = std::array<std::array<std::uint32_t, 16>, 4>;

//! One block of complex Gaussian samples of unit power.
void gaussian_block(generator_bank& state, planes out);

} // namespace gr::mimopilot::kernel::simulation
