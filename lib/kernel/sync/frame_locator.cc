#include "kernel/sync/frame_locator.h"

#include <cmath>

namespace gr::mimopilot::kernel {
namespace {

using namespace vector_math;

// Log-likelihood ratios. With the first stage, noise passes `frame_evidence` about once in 10⁹
// samples. No wrong offset reaches `certain_evidence`, so the search may stop there.
constexpr double frame_evidence = 15;
constexpr double certain_evidence = 28;

//! Where the period is one symbol, any cyclic prefix repeats too, and so does a lone training
//! symbol.
double least_repetition(const layout& link)
{
    const double by_prefix = double(link.cp_len) / link.fft_len;
    return link.sync.period == link.fft_len ? std::min(by_prefix + 0.25, 0.75) : 0;
}

} // namespace

frame_locator::frame_locator(const layout& link)
    : d_link(link), d_matcher(link), d_timing(link, d_matcher),
      d_reach(link.sync.period + 3 * d_matcher.widest() + 16),
      d_length(link.sync.length + 2 * d_reach), d_samples(link.rx_antennas * d_length),
      d_antennas(link.rx_antennas)
{
}

//! Returns the power of DC and signal together, relative to that of the signal.
double frame_locator::take_neighbourhood(const sample_window& samples,
                                         const sync_candidate& candidate)
{
    const auto gain = float(std::min(1 / candidate.rms, 1e38));
    double dc_power = 0;
    for (int antenna = 0; antenna < d_link.rx_antennas; ++antenna) {
        const auto own = row(d_samples, antenna, d_length);
        copy_clean({samples.at(antenna, candidate.index - d_reach), own.size()}, gain, 1e4f, own);
        const auto field = own.subspan(d_reach, d_link.sync.length);
        const auto [total, energy] = moments_of(field);
        const cf mean = total / float(field.size());
        // A smaller mean may be the signal's own, and removing it would distort the response.
        if (power_of(mean) * field.size() > 10 * energy / field.size()) {
            for (cf& sample : own)
                sample -= mean;
            dc_power += power_of(mean) / d_link.rx_antennas;
        }
    }
    return 1 + dc_power;
}

void frame_locator::quieten_noisy_antennas()
{
    const repetition_window pairs{d_link.sync.period, d_link.sync.length - d_link.sync.period};
    for (int antenna = 0; antenna < d_link.rx_antennas; ++antenna)
        d_antennas[antenna] = measure_repetition(field(0) + antenna * d_length, pairs);
    const antenna_weights weights(d_antennas);
    for (int antenna = 0; antenna < d_link.rx_antennas; ++antenna)
        if (const double weight = weights.of(d_antennas[antenna]); weight < 1) {
            const auto own = row(d_samples, antenna, d_length);
            scale(own, std::sqrt(weight), own);
        }
}

frame_locator::hypothesis frame_locator::search_offsets(double fraction)
{
    const int period = d_link.sync.period;
    const double cycle = two_pi / period;
    // The estimate of an offset at the very edge of the range may fall just outside it.
    const double range =
        std::min(two_pi * d_link.sync.max_cfo / d_link.fft_len + cycle / 2, std::numbers::pi);
    const int lowest = std::ceil((-range - fraction) / cycle);
    const int highest = std::max(lowest, int(std::floor((range - fraction) / cycle)));

    // Oscillators drift slowly, so the last frame's offset nearly always holds.
    const int likely =
        std::clamp<int>(std::lround((d_last_offset - fraction) / cycle), lowest, highest);
    hypothesis best{likely, d_matcher.match(likely)};
    // A wrong offset has the same sidelobes on every antenna, so more antennas prove nothing.
    const double freedom =
        std::min<double>(d_matcher.degrees_of_freedom(), d_matcher.occupied_bins());
    if (best.window.concentration * freedom > certain_evidence)
        return best;
    for (int cycles = lowest; cycles <= highest; ++cycles)
        if (const auto window = d_matcher.match(cycles);
            window.concentration > best.window.concentration)
            best = {cycles, window};
    return best;
}

repetition frame_locator::repetition_at(int shift, repetition_window window) const
{
    repetition total;
    for (int antenna = 0; antenna < d_link.rx_antennas; ++antenna)
        total += measure_repetition(field(shift) + antenna * d_length, window);
    return total;
}

//! The probes give the delay only modulo their spacing. The field's extent gives the rest.
int frame_locator::resolve_period(const delay_window& window) const
{
    const int period = d_link.sync.period, spacing = d_matcher.spacing();
    const int guard = d_link.sync.probes.front().offset;
    // The widest window, placed as the fine timing would by default.
    const int lag = window.first - (d_matcher.widest() - window.width) / 4;
    // A path anywhere in that window repeats over these pairs.
    const int skipped = std::max(0, guard - d_matcher.widest() / 4);
    const repetition_window pairs{period, d_link.sync.length - period - skipped};

    int best = 0;
    double best_coefficient = -1;
    for (int shift = lag - 2 * period; shift <= period; shift += spacing) {
        if (shift < -period)
            continue;
        const double coefficient = repetition_at(shift + skipped, pairs).coefficient();
        if (coefficient > best_coefficient) {
            best = shift;
            best_coefficient = coefficient;
        }
    }
    return best;
}

std::optional<located_frame> frame_locator::locate(const sample_window& samples,
                                                   const sync_candidate& candidate)
{
    const int period = d_link.sync.period;
    const double power = take_neighbourhood(samples, candidate);
    if (d_link.rx_antennas > 1)
        quieten_noisy_antennas();
    const double fraction = candidate.repeat.offset_near(0, period);
    d_matcher.load(field(0), d_length, fraction);
    const auto coarse = search_offsets(fraction);
    if (coarse.window.concentration * d_matcher.degrees_of_freedom() < frame_evidence / 3)
        return std::nullopt;

    const int shift = resolve_period(coarse.window);
    repetition repeat;
    for (const auto& probe : d_link.sync.probes)
        repeat += repetition_at(shift + probe.offset, {period, period});
    if (repeat.coefficient() < least_repetition(d_link))
        return std::nullopt;
    const double offset = repeat.offset_near(fraction + two_pi * coarse.cycles / period, period);
    d_matcher.load(field(shift), d_length, offset);
    const auto window = d_matcher.match(0);
    if (window.concentration * d_matcher.degrees_of_freedom() < frame_evidence)
        return std::nullopt;
    const auto placement = d_timing.place();
    if (!d_matcher.periods_agree(window))
        return std::nullopt;

    d_last_offset = offset;
    const std::int64_t origin = candidate.index + shift;
    const double noise = d_matcher.noise_per_bin() / (2.0 * period * period);
    return located_frame{.start = origin + placement.start,
                         .first_path = origin + placement.first_path,
                         .offset = std::remainder(offset, two_pi),
                         .rms = candidate.rms * std::sqrt(power),
                         .noise = noise * candidate.rms * candidate.rms};
}

} // namespace gr::mimopilot::kernel
