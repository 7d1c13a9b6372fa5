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
    repetition operator*(double weight) const { return {correlation * weight, energy * weight}; }
    //! The energy that does not repeat.
    double noise() const { return energy - std::sqrt(power_of(correlation)); }
    //! 1 for an exact repeat, near 0 for noise; snr / (1 + snr) in between.
    double coefficient() const { return energy > 0 ? 1 - noise() / energy : 0; }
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

/*!
 * Turns down antennas that are much noisier than the clearest one, so that they do not drown it.
 * Antennas of about equal noise all keep a weight of 1.
 */
class antenna_weights
{
public:
    explicit antenna_weights(std::span<const repetition> antennas);

    //! For an antenna's power.
    double of(const repetition& antenna) const;
    repetition sum() const;

private:
    std::span<const repetition> d_antennas;
    double d_tolerated_noise;
};

} // namespace gr::mimopilot::kernel
