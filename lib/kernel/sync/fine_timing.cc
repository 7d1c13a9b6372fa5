#include "kernel/sync/fine_timing.h"

#include "kernel/inverse_factor.h"

#include <cmath>

namespace gr::mimopilot::kernel {
namespace {

using namespace vector_math;

constexpr int most_whitened_lags = 128;
// The sidelobes of a path between samples stay below this share of its peak.
constexpr float clear_path = 0.15f;
// In nats for each squared step away from the preferred place, with one response.
constexpr double prior_weight = 0.3;

int wrapped(int lag, int period)
{
    return (lag % period + period) % period;
}

} // namespace

fine_timing::fine_timing(const layout& link, const probe_matcher& matcher)
    : d_matcher(matcher), d_taps(std::min(link.taps, matcher.widest())), d_period(link.sync.period),
      d_copies(d_period / matcher.spacing()), d_window(d_copies * d_taps), d_whitened(d_window)
{
    const int size = d_window.size();
    if (size > most_whitened_lags)
        return;
    std::vector<cd> kernel(d_period), gram(size * size);
    for (int bin = 0; bin < d_period; ++bin)
        if (matcher.filter()[bin] != cf())
            for (int lag = 0; lag < d_period; ++lag)
                kernel[lag] += std::polar(1.0 / d_period, two_pi * bin * lag / d_period);
    const auto lag_of = [&](int i) { return i / d_taps * matcher.spacing() + i % d_taps; };
    for (int i = 0; i < size; ++i)
        for (int j = 0; j < size; ++j)
            gram[j * size + i] = kernel[wrapped(lag_of(i) - lag_of(j), d_period)] + 1e-5 * (i == j);
    const auto whitener = inverse_factor(gram, size);
    d_whitener.assign(whitener.begin(), whitener.end());
}

float fine_timing::power(int lag) const
{
    return d_matcher.profile()[wrapped(lag, d_matcher.spacing())];
}

int fine_timing::strongest_path() const
{
    const int widest = d_matcher.widest();
    int peak = 0;
    for (int lag = -widest / 4; lag < widest + widest / 4; ++lag)
        peak = power(lag) > power(peak) ? lag : peak;
    return peak;
}

int fine_timing::first_path(int peak) const
{
    const double terms = double(d_matcher.responses().size()) / d_matcher.spacing();
    const double noise = d_matcher.noise_per_bin() * d_matcher.occupied_bins() / d_period;
    const double floor = noise * (terms + 3 * std::sqrt(terms) + 4);
    const double threshold = std::max<double>(floor, noise * terms + clear_path * power(peak));
    for (int lag = peak - d_taps * 2 / 3; lag < peak; ++lag)
        if (power(lag) > threshold)
            return lag;
    return peak;
}

double fine_timing::unexplained(int start)
{
    const auto responses = d_matcher.responses();
    double explained = 0;
    for (std::size_t index = 0; index < responses.size() / d_period; ++index) {
        const auto response = row(responses, index, d_period);
        for (int copy = 0; copy < d_copies; ++copy) {
            const int first = wrapped(start + copy * d_matcher.spacing(), d_period);
            const int before_wrap = std::min(d_taps, d_period - first);
            const auto rest = std::copy_n(&response[first], before_wrap, &d_window[copy * d_taps]);
            std::copy_n(response.begin(), d_taps - before_wrap, rest);
        }
        if (!d_whitener.empty())
            combine_rows(d_whitener, d_window, d_whitened);
        explained += energy(d_whitener.empty() ? d_window : d_whitened);
    }
    return d_total - explained;
}

fine_timing::placement fine_timing::place()
{
    const int peak = strongest_path(), path = first_path(peak), preferred = path - d_taps / 5;
    const int step = std::max(1, d_taps / 16);
    d_total = energy(d_matcher.responses());
    const double rows = double(d_matcher.responses().size()) / d_period;
    const double spare_bins =
        rows * std::max<double>(4, d_matcher.occupied_bins() - std::ssize(d_window));
    // The floor keeps rounding from moving the window, and the prior does the same for noise.
    const double noise = std::max(d_matcher.noise_per_bin(), 3e-5 * d_total / spare_bins);
    const double prior = prior_weight * std::sqrt(rows * d_copies);

    // Cost in nats: the misfit, in units of the noise or of what no window explains, plus a prior.
    int best = 0;
    double best_misfit = unexplained(preferred);
    for (const int direction : {1, -1})
        for (int steps = direction; std::abs(steps - best) <= 2 && std::abs(steps) * step < d_taps;
             steps += direction) {
            const double misfit = unexplained(preferred + steps * step);
            const double unit = std::max(noise, std::min(misfit, best_misfit) / spare_bins);
            // A radio's filters ring a little either way; only a real path moves the peak past
            // half.
            const bool peak_is_late = steps < 0 && 2 * (peak - preferred - steps * step) >= d_taps;
            if (peak_is_late && misfit > best_misfit / 2)
                continue;
            if ((best_misfit - misfit) / unit > prior * (steps * steps - best * best)) {
                best = steps;
                best_misfit = misfit;
            }
        }
    int found = preferred + best * step;

    // A path far from the strongest is past the reach of that descent, and shows in the misfit.
    if (best_misfit > 3 * noise * spare_bins) {
        double to_beat = best_misfit / 2;
        const auto search = [&](int latest, int count, int stride) {
            for (int start = latest; start > latest - count; start -= stride)
                if (const double misfit = unexplained(start); misfit < to_beat) {
                    to_beat = misfit;
                    found = start;
                }
        };
        search(peak, d_taps, step);
        search(peak - d_taps + 1, 1, 1);
        search(found + step - 1, 2 * step - 1, std::max(1, step / 4));
    }
    return {found, path};
}

} // namespace gr::mimopilot::kernel
