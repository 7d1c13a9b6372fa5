#pragma once

#include "kernel/vector_math.h"

namespace gr::mimopilot::kernel {

//! How well samples repeat after one period. Means are removed first, so DC does not count.
struct repetition {
    cd correlation;    //!< Σ conj(x[n])·x[n + period]
    double energy = 0; //!< Σ (|x[n]|² + |x[n + period]|²) / 2

    repetition& operator+=(const repetition& other)
    {
        correlation += other.correlation;
        energy += other.energy;
        return *this;
    }
    //! 1 for an exact repeat, near 0 for noise; snr / (1 + snr) in between.
    double coefficient() const { return energy > 0 ? std::abs(correlation) / energy : 0; }
    //! The carrier offset, in radians a sample, that fits the repeat and is nearest to `guess`.
    double offset_near(double guess, int period) const
    {
        return guess + std::remainder(std::arg(correlation) - guess * period, two_pi) / period;
    }
};

struct repetition_window {
    int period;
    int pairs;
};

//! One antenna's repetition over `pairs` samples from `x`, which must be finite and near unit
//! scale.
repetition measure_repetition(const cf* x, repetition_window window);

//! The same for consecutive windows of raw samples, added to `blocks`. `pairs` is a multiple of 16.
void add_block_repetitions(const cf* x, repetition_window window, std::span<repetition> blocks);

} // namespace gr::mimopilot::kernel
