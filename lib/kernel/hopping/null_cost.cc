#include "kernel/hopping/null_cost.h"

#include <cmath>

namespace gr::mimopilot::kernel::hopping {
namespace {

using namespace vector_math;

constexpr int grid_points_per_tone = 4;
constexpr int newton_steps = 4;

bool nulls_hop(const hopping_layout& hopping)
{
    return !std::ranges::equal(
        std::span(hopping.null_bins).subspan(hopping.nulls),
        std::span(hopping.null_bins).first(hopping.null_bins.size() - hopping.nulls));
}

//! [bin] 1 where the first symbol sends nothing. A guard band is as good as a null that stays.
buffer<cf> empty_tones(const layout& link)
{
    buffer<cf> empty(link.fft_len, 1);
    for (const int bin : link.used_bins)
        empty[bin] = 0;
    for (const int bin : row(link.hopping.null_bins, 0, link.hopping.nulls))
        empty[bin] = 1;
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
      d_power(d_size)
{
    if (nulls_hop(link.hopping))
        return;
    buffer<cf> transform(link.fft_len);
    fft(link.fft_len, direction::forward)(empty_tones(link).data(), transform.data());
    for (int lag = 0; lag < d_window; ++lag)
        d_still_nulls.push_back(transform[lag % link.fft_len]);
    d_looks *= transform[0].real() / link.hopping.nulls;
}

//! Dehopping, (9), is a cyclic shift of the spectrum that brings a null to zero.
void null_cost::add_dehopped(in spectrum, int block)
{
    for (const int bin : row(d_link.hopping.null_bins, block, d_link.hopping.nulls)) {
        const int shift = bin * (d_size / d_link.fft_len);
        add_power(spectrum.subspan(shift), d_power);
        add_power(spectrum.first(shift), std::span(d_power).last(shift));
    }
}

void null_cost::measure(in samples)
{
    std::ranges::fill(d_power, 0);
    for (int rx = 0; rx < d_link.rx_antennas; ++rx)
        for (int block = 0; block < d_link.hopping.blocks; ++block) {
            std::copy_n(&row(samples, rx, d_link.frame_len)[d_link.data_window(block)], d_window,
                        d_padded.begin());
            d_to_spectrum(d_padded.data(), d_spectrum.data());
            if (d_still_nulls.empty())
                add_dehopped(d_spectrum, block);
            else
                add_power(d_spectrum, d_power);
        }

    std::ranges::copy(d_power, d_spectrum.begin());
    d_to_lags(d_spectrum.data(), d_grid.data());
    const auto lags = std::span(d_lags).first(d_window);
    scale(std::span(d_grid).first(d_window), 1 / (float(d_size) * d_link.fft_len), lags);
    multiply(d_still_nulls, lags, lags);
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

double null_cost::minimum(double centre, double reach)
{
    const int points = d_grid.size();
    const double spacing = two_pi / points;
    d_to_grid(d_lags.data(), d_grid.data());
    const auto value = [&](long index) {
        return d_grid[(index % points + points) % points].real();
    };

    const long middle = std::lround(centre / spacing);
    const long width = std::min<long>(std::ceil(reach / spacing), points / 2);
    long best = middle;
    float least = value(best);
    for (long index = middle - width; index <= middle + width; ++index)
        if (const float here = value(index); here < least) {
            least = here;
            best = index;
        }

    double offset = best * spacing;
    for (int step = 0; step < newton_steps; ++step)
        if (const auto here = at(offset); here.curvature > 0)
            offset -= std::clamp(here.slope / here.curvature, -spacing / 2, spacing / 2);
    return centre + std::remainder(offset - centre, two_pi);
}

} // namespace gr::mimopilot::kernel::hopping
