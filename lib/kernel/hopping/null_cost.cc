#include "kernel/hopping/null_cost.h"

#include <cmath>
#include <limits>

namespace gr::mimopilot::kernel::hopping {
namespace {

using namespace vector_math;

constexpr int grid_points_per_tone = 4;
constexpr int newton_steps = 4;

//! [bin] 1 where nothing is ever sent, but for DC, where a transmitter's carrier leaks.
buffer<cf> guard_band(const layout& link)
{
    buffer<cf> empty(link.fft_len, 1);
    empty[0] = 0;
    for (const int bin : link.used_bins)
        empty[bin] = 0;
    return empty;
}

} // namespace

null_cost::null_cost(const layout& link)
    : d_link(link), d_window(window_len(link)),
      // Whole points for each tone, and enough that no lag wraps onto another.
      d_size(link.fft_len * (d_window > link.fft_len ? 4 : 2)),
      d_looks(double(link.rx_antennas) * link.hopping.blocks * link.hopping.nulls),
      d_to_spectrum(d_size, direction::forward), d_to_lags(d_size, direction::inverse),
      d_to_grid(grid_points_per_tone * link.fft_len, direction::forward), d_padded(d_size),
      d_spectrum(d_size), d_lags(grid_points_per_tone * link.fft_len), d_grid(d_lags),
      d_power(d_size), d_dehopped_power(d_size)
{
    d_values.reserve(d_grid.size());
    buffer<cf> transform(link.fft_len);
    fft(link.fft_len, direction::forward)(guard_band(link).data(), transform.data());
    const float guard_tones = transform[0].real();
    for (int lag = 0; lag < d_window && guard_tones > 0; ++lag)
        d_guard.push_back(transform[lag % link.fft_len]);
    d_looks *= 1 + guard_tones / link.hopping.nulls;
}

//! Dehopping, (9), is a cyclic shift of the spectrum that brings a null to zero.
void null_cost::add_dehopped(in spectrum, int block)
{
    for (const int bin : row(d_link.hopping.null_bins, block, d_link.hopping.nulls)) {
        const int shift = bin * (d_size / d_link.fft_len);
        add_power(spectrum.subspan(shift), d_dehopped_power);
        add_power(spectrum.first(shift), std::span(d_dehopped_power).last(shift));
    }
}

in null_cost::lag_sums(std::span<const float> power)
{
    std::ranges::copy(power, d_spectrum.begin());
    d_to_lags(d_spectrum.data(), d_grid.data());
    return std::span(d_grid).first(d_window);
}

void null_cost::measure(in samples)
{
    std::ranges::fill(d_power, 0);
    std::ranges::fill(d_dehopped_power, 0);
    for (int rx = 0; rx < d_link.rx_antennas; ++rx)
        for (int block = 0; block < d_link.hopping.blocks; ++block) {
            std::copy_n(&row(samples, rx, d_link.frame_len)[d_link.data_window(block)], d_window,
                        d_padded.begin());
            d_to_spectrum(d_padded.data(), d_spectrum.data());
            add_dehopped(d_spectrum, block);
            if (!d_guard.empty())
                add_power(d_spectrum, d_power);
        }

    const auto lags = std::span(d_lags).first(d_window);
    std::ranges::copy(lag_sums(d_dehopped_power), lags.begin());
    if (!d_guard.empty())
        add_product(d_guard, lag_sums(d_power), lags);
    scale(lags, 1 / (float(d_size) * d_link.fft_len), lags);
}

null_cost::point null_cost::at(double offset) const
{
    const cd step = std::polar(1.0, -offset);
    cd turn = 2.0 * step;
    point sum{mean(), 0, 0};
    for (int lag = 1; lag < d_window; ++lag, turn *= step) {
        const cd term = cd(d_lags[lag]) * turn;
        sum.value += term.real();
        sum.slope += lag * term.imag();
        sum.curvature -= double(lag) * lag * term.real();
    }
    return sum;
}

double null_cost::descend(double offset) const
{
    const double longest_step = std::numbers::pi / d_grid.size();
    for (int step = 0; step < newton_steps; ++step)
        if (const auto here = at(offset); here.curvature > 0)
            offset -= std::clamp(here.slope / here.curvature, -longest_step, longest_step);
    return offset;
}

void null_cost::scan(double centre, double reach)
{
    const long points = d_grid.size(), width = std::ceil(reach * points / two_pi);
    d_to_grid(d_lags.data(), d_grid.data());
    d_centre = centre;
    d_values.resize(std::min(2 * width + 1, points));
    d_first =
        std::lround(std::remainder(centre, two_pi) * points / two_pi) - std::ssize(d_values) / 2;
    long index = (d_first + 2 * points) % points;
    for (float& value : d_values) {
        value = d_grid[index].real();
        index = index + 1 < points ? index + 1 : 0;
    }
}

std::optional<double> null_cost::next_minimum()
{
    constexpr float taken = std::numeric_limits<float>::infinity();
    const long best = std::ranges::min_element(d_values) - d_values.begin();
    if (!(d_values[best] < taken))
        return std::nullopt;
    std::fill(d_values.begin() + std::max(0L, best - grid_points_per_tone / 2),
              d_values.begin() +
                  std::min(std::ssize(d_values), best + grid_points_per_tone / 2 + 1),
              taken);
    const double offset = descend(two_pi * (d_first + best) / d_grid.size());
    return d_centre + std::remainder(offset - d_centre, two_pi);
}

} // namespace gr::mimopilot::kernel::hopping
