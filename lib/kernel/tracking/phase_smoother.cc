#include "kernel/tracking/phase_smoother.h"

#include "kernel/vector_math.h"

#include <array>
#include <cmath>
#include <utility>

namespace gr::mimopilot::kernel {
namespace {

constexpr std::array diffusions{0.0, 2e-7, 3e-6, 3e-5, 3e-4, 3e-3};
constexpr std::size_t models = diffusions.size();
// In nats: what phase noise must gain over none before it is believed.
constexpr double phase_noise_penalty = 2;
constexpr double unknown_variance = 1e3;

double wrapped(double angle)
{
    // Adding and taking away 1.5·2⁵² rounds to a whole number, in vector code too.
    constexpr double rounder = 6755399441055744.0;
    return angle - two_pi * (angle * (1 / two_pi) + rounder - rounder);
}

} // namespace

phase_smoother::phase_smoother(std::size_t observations)
    : d_phases(observations), d_variances(observations)
{
}

phase_smoother::model phase_smoother::choose(std::span<const phase_observation> observations,
                                             double rate_deviation)
{
    using bank = std::array<double, models>;
    bank phase{}, rate{}, phase_variance, covariance{}, rate_variance, cost{}, spread;
    phase_variance.fill(unknown_variance);
    rate_variance.fill(rate_deviation * rate_deviation);
    spread.fill(1);

    double time = observations.front().time;
    for (std::size_t index = 0; index < observations.size(); ++index) {
        const auto [now, seen, precision] = observations[index];
        const double elapsed = now - std::exchange(time, now);
        for (std::size_t m = 0; m < models; ++m) {
            phase[m] += rate[m] * elapsed;
            phase_variance[m] +=
                elapsed * (2 * covariance[m] + elapsed * rate_variance[m] + diffusions[m]);
            covariance[m] += elapsed * rate_variance[m];

            const double surprise = wrapped(seen - phase[m]);
            const double widening = 1 + precision * phase_variance[m];
            const double narrowing = 1 / widening, gain = precision * narrowing;
            phase[m] += phase_variance[m] * gain * surprise;
            rate[m] += covariance[m] * gain * surprise;
            rate_variance[m] -= covariance[m] * covariance[m] * gain;
            covariance[m] *= narrowing;
            phase_variance[m] *= narrowing;
            cost[m] += gain * surprise * surprise;
            spread[m] *= widening;
        }
        // Logarithms are slow, and a product of 16 still fits a double.
        if (index % 16 == 15 || index + 1 == observations.size())
            for (std::size_t m = 0; m < models; ++m)
                cost[m] += std::log(std::exchange(spread[m], 1));
    }
    cost[0] -= 2 * phase_noise_penalty;
    const auto best = std::ranges::min_element(cost) - cost.begin();
    return {rate[best], diffusions[best]};
}

void phase_smoother::smooth(std::span<const phase_observation> observations, model chosen)
{
    double phase = 0, variance = unknown_variance, time = observations.front().time;
    for (std::size_t index = 0; index < observations.size(); ++index) {
        const auto [now, seen, precision] = observations[index];
        const double elapsed = now - std::exchange(time, now);
        phase += chosen.rate * elapsed;
        variance += chosen.diffusion * elapsed;
        variance /= 1 + precision * variance;
        phase += variance * precision * wrapped(seen - phase);
        d_phases[index] = phase;
        d_variances[index] = variance;
    }
    for (std::size_t later = observations.size() - 1; later > 0; --later) {
        const std::size_t index = later - 1;
        const double elapsed = observations[later].time - observations[index].time;
        const double gain = d_variances[index] / (d_variances[index] + chosen.diffusion * elapsed);
        d_phases[index] += gain * (d_phases[later] - chosen.rate * elapsed - d_phases[index]);
    }
}

double phase_smoother::fit(std::span<const phase_observation> observations, double rate_deviation)
{
    const model chosen = choose(observations, rate_deviation);
    smooth(observations, chosen);
    return chosen.rate;
}

} // namespace gr::mimopilot::kernel
