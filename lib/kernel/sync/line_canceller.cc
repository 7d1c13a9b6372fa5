#include "kernel/sync/line_canceller.h"

#include <cmath>

namespace gr::mimopilot::kernel {
namespace {

using namespace vector_math;

constexpr int block = 64;
constexpr double least_wander = 1e-7, first_wander = 1e-4, most_wander = 0.3;
constexpr double rate_wander = 1e-3; //!< As a share of the phase's
// An error of this many variances means that the carrier has jumped.
constexpr double jump = 20;

} // namespace

line_canceller::line_canceller(spectral_line line, std::int64_t start)
    : d_line(std::move(line)), d_trial_end(d_line.index + 2 * d_line.samples), d_next(start),
      d_carrier(block), d_residual(d_line.amplitudes.size() * block),
      d_errors(d_line.amplitudes.size()), d_wander(first_wander)
{
    const double count = d_line.samples;
    const double blocks_to_middle = (d_line.index + count / 2 - start) / block;
    d_rate_variance = 12 * d_line.noise * block * block / (count * count * count) + 1e-5 * level();
    d_covariance = -blocks_to_middle * d_rate_variance;
    d_variance = d_line.noise / count + 1e-3 * level() - blocks_to_middle * d_covariance;
    scale(d_line.amplitudes, phasor(d_line.frequency * (start - d_line.index)), d_line.amplitudes);
    d_line.index = start;
    begin_block();
}

double line_canceller::level() const
{
    return energy(d_line.amplitudes) / d_line.amplitudes.size();
}

bool line_canceller::stopped_before(std::int64_t index) const
{
    return d_stopped && std::max(d_next, d_trial_end) < index;
}

void line_canceller::begin_block()
{
    std::ranges::fill(d_carrier, 1);
    rotate(d_carrier, {}, 0, d_line.frequency, d_carrier);
}

void line_canceller::run(sample_window& samples, std::int64_t end)
{
    while (d_next < end && !d_stopped) {
        const std::size_t done = d_next - d_line.index;
        const auto count = std::min<std::size_t>(block - done, end - d_next);
        for (std::size_t antenna = 0; antenna < d_errors.size(); ++antenna) {
            const out own(samples.at(antenna, d_next), count);
            add_scaled({&d_carrier[done], count}, -d_line.amplitudes[antenna] / d_line.gain, own);
            copy_clean(own, d_line.gain, 1e6f, {&d_residual[antenna * block + done], count});
        }
        d_next += count;
        if (done + count == block)
            update();
    }
}

line_canceller::surprise line_canceller::measure()
{
    const double antennas = d_errors.size(), before = energy(d_errors) / antennas;
    cd along;
    surprise seen{};
    for (std::size_t antenna = 0; antenna < d_errors.size(); ++antenna) {
        const auto residual = row(d_residual, antenna, block);
        const cf error = dot(d_carrier, residual) / float(block);
        seen.power += power_of(error) / antennas;
        seen.noise += (energy(residual) / block - power_of(error)) / (block * antennas);
        seen.agreement += (std::conj(d_errors[antenna]) * error).real() / antennas;
        along += cd(std::conj(d_line.amplitudes[antenna]) * error) / antennas;
        d_errors[antenna] = error;
    }
    seen.noise = std::max(seen.noise, 1e-9 * level());
    seen.agreement *= 2 / (before + seen.power + 1e-30);
    seen.turn = along.imag() / level();
    seen.benefit = level() + 2 * along.real();
    return seen;
}

void line_canceller::update()
{
    const surprise seen = measure();
    d_benefit = 0.95 * d_benefit + std::clamp(seen.benefit / (level() + seen.noise), -2.0, 2.0);
    if (seen.power > jump * (d_variance + seen.noise)) {
        d_variance = seen.power;
        d_covariance = 0;
    }
    const double gain = d_variance / (d_variance + seen.noise);
    const double rate_gain = d_covariance / (d_variance + seen.noise);
    const cf advance = phasor(d_line.frequency * block);
    add_scaled(d_errors, gain, d_line.amplitudes);
    scale(d_line.amplitudes, advance, d_line.amplitudes);
    scale(d_errors, advance, d_errors);
    d_line.frequency += rate_gain * std::clamp(seen.turn, -10.0, 10.0) / block;
    d_line.index += block;
    d_rate_variance -= rate_gain * d_covariance;
    d_covariance *= 1 - gain;
    d_variance *= 1 - gain;
    d_stopped = !(level() > std::max(4 * d_variance, 1e-12)) || d_benefit < -5;

    // Errors that agree from block to block show that the filter is too slow.
    d_wander =
        std::clamp(d_wander * std::exp(0.3 * seen.agreement - 0.01), least_wander, most_wander);
    d_variance += 2 * d_covariance + d_rate_variance + d_wander * level();
    d_covariance += d_rate_variance;
    d_rate_variance += rate_wander * d_wander * level();
    begin_block();
}

} // namespace gr::mimopilot::kernel
