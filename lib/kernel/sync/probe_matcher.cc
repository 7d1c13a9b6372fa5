#include "kernel/sync/probe_matcher.h"

#include <cmath>

namespace gr::mimopilot::kernel {
namespace {

using namespace vector_math;

double window_sum(std::span<const float> profile, int first, int width)
{
    double sum = 0;
    for (int lag = first; lag < first + width; ++lag)
        sum += profile[lag < std::ssize(profile) ? lag : lag - profile.size()];
    return sum;
}

//! The fullest window of one width, tested as one power inside and another outside.
delay_window best_window(std::span<const float> profile, int width)
{
    const int lags = profile.size();
    double inside = window_sum(profile, 0, width), most = inside;
    delay_window best{.width = width};
    for (int first = 1; first < lags; ++first) {
        const int last = first + width - 1;
        inside += profile[last < lags ? last : last - lags] - profile[first - 1];
        if (inside > most) {
            most = inside;
            best.first = first;
        }
    }
    const double total = window_sum(profile, 0, lags), share = double(width) / lags;
    if (most > share * total) {
        const double held = std::min(most / total, 1 - 1e-6);
        best.concentration =
            share * std::log(share / held) + (1 - share) * std::log((1 - share) / (1 - held));
    }
    return best;
}

} // namespace

probe_matcher::probe_matcher(const layout& link)
    : d_link(link), d_period(link.sync.period), d_copies(link.sync.probes.front().copies),
      d_rows(link.sync.probes.size() * link.rx_antennas),
      d_widest(std::min(std::max(16, link.taps), spacing() / 2)),
      d_forward(d_period, direction::forward, {.count = d_rows}),
      d_inverse(d_period, direction::inverse, {.count = d_rows}),
      d_filters(link.sync.probes.size() * d_period), d_periods(2 * d_period),
      d_sums(d_rows * d_period), d_differences(d_sums), d_sum_spectra(d_sums),
      d_difference_spectra(d_sums), d_product(d_sums), d_responses(d_sums),
      d_difference_responses(d_sums), d_profile(spacing()), d_difference_profile(spacing()),
      d_bin_powers(d_period), d_neighbours(d_period - 1)
{
    fft transform(d_period, direction::forward);
    for (std::size_t probe = 0; probe < link.sync.probes.size(); ++probe) {
        const auto filter = row(d_filters, probe, d_period);
        transform(link.sync.probes[probe].period.data(), filter.data());
        const float floor = 1e-3f * energy(filter) / d_period;
        for (cf& bin : filter)
            bin = power_of(bin) > floor ? std::conj(bin) / std::abs(bin) : cf();
    }
    d_occupied = std::lround(energy(filter()));
}

void probe_matcher::load(const cf* field, std::size_t antenna_stride, double offset)
{
    int index = 0;
    for (const auto& probe : d_link.sync.probes)
        for (int antenna = 0; antenna < d_link.rx_antennas; ++antenna, ++index) {
            const cf* first = field + antenna * antenna_stride + probe.offset;
            rotate({first, d_periods.size()}, {}, 0, -offset, d_periods);
            const auto sums = row(d_sums, index, d_period);
            const auto differences = row(d_differences, index, d_period);
            for (int n = 0; n < d_period; ++n) {
                sums[n] = d_periods[n] + d_periods[n + d_period];
                differences[n] = d_periods[n] - d_periods[n + d_period];
            }
        }
    d_forward(d_sums.data(), d_sum_spectra.data());
}

void probe_matcher::deconvolve(const buffer<cf>& spectra, buffer<cf>& responses,
                               buffer<float>& profile)
{
    const int shift = (d_cycles % d_period + d_period) % d_period, rest = d_period - shift;
    for (int index = 0; index < d_rows; ++index) {
        const auto spectrum = row(spectra, index, d_period);
        const auto filter = row(d_filters, index / d_link.rx_antennas, d_period);
        const auto product = row(d_product, index, d_period);
        multiply(spectrum.last(rest), filter.first(rest), product.first(rest));
        multiply(spectrum.first(shift), filter.last(shift), product.last(shift));
    }
    d_inverse(d_product.data(), responses.data());
    std::ranges::fill(profile, 0);
    for (int part = 0; part < d_rows * d_copies; ++part)
        add_power(row(responses, part, spacing()), profile);
}

delay_window probe_matcher::match(int cycles)
{
    d_cycles = cycles;
    deconvolve(d_sum_spectra, d_responses, d_profile);
    const auto wide = best_window(d_profile, d_widest);
    const auto narrow = best_window(d_profile, std::max(2, d_widest / 4));
    return narrow.concentration > wide.concentration ? narrow : wide;
}

double probe_matcher::degrees_of_freedom()
{
    std::ranges::fill(d_bin_powers, 0);
    std::ranges::fill(d_neighbours, cf());
    for (int index = 0; index < d_rows; ++index) {
        const auto spectrum = row(d_product, index, d_period);
        add_power(spectrum, d_bin_powers);
        add_conj_product(spectrum.first(d_period - 1), spectrum.subspan(1), d_neighbours);
    }
    const auto powers = d_bin_powers.begin(), end = d_bin_powers.end();
    const double total = std::reduce(powers, end);
    const double squares = std::transform_reduce(powers, end, powers, 0.0);
    const double pairs = std::transform_reduce(powers + 1, end, powers, 0.0);
    if (!(total > 0))
        return 0;
    // One signal has the same direction on neighbouring bins, whatever its channel.
    const double alike = pairs > 0 ? std::max(energy(d_neighbours) / pairs, 1.0 / d_rows) : 1;
    return std::min<double>(d_occupied, (1 + alike) * total * total / squares) / alike;
}

bool probe_matcher::periods_agree(const delay_window& window)
{
    d_forward(d_differences.data(), d_difference_spectra.data());
    deconvolve(d_difference_spectra, d_difference_responses, d_difference_profile);
    const auto excess = [&](std::span<const float> profile) {
        return window_sum(profile, window.first, window.width) -
               window_sum(profile, 0, spacing()) * window.width / spacing();
    };
    return excess(d_difference_profile) < 0.3 * excess(d_profile);
}

double probe_matcher::noise_per_bin() const
{
    return double(energy(d_differences)) * d_period / d_rows;
}

} // namespace gr::mimopilot::kernel
