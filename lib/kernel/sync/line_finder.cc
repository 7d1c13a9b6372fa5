#include "kernel/sync/line_finder.h"

#include <bit>
#include <cmath>
#include <numeric>
#include <utility>

namespace gr::mimopilot::kernel {
namespace {

using namespace vector_math;

constexpr float least_prominence = 20; //!< Over the mean of the spectrum
constexpr double least_purity = 0.6;   //!< The line's share of the power around it
constexpr int cells_around = 6;        //!< In units of the stretch's resolution
// Training can be a comb of lines. An interferer must stand above all but a few others.
constexpr int rivals = 3;
constexpr float lead_over_rivals = 4;

} // namespace

line_finder::line_finder(int antennas, int longest)
    : d_antennas(antennas), d_longest(longest), d_bins(std::bit_ceil(2u * longest)),
      d_fft(d_bins, direction::forward), d_samples(std::size_t(antennas) * longest),
      d_padded(d_bins), d_spectrum(d_bins), d_power(d_bins)
{
}

//! Clears the spectrum around the peaks that it weighs.
bool line_finder::stands_out(int peak, int count)
{
    const float height = power(peak), cell = float(d_bins) / count;
    if (!(height * d_bins > least_prominence * std::reduce(d_power.begin(), d_power.end())))
        return false;
    const int radius = cells_around * cell;
    const auto clear_around = [&](int centre) {
        float sum = 0;
        for (int bin = centre - radius; bin <= centre + radius; ++bin)
            sum += std::exchange(power(bin), 0);
        return sum;
    };
    if (height * cell < least_purity * clear_around(peak))
        return false;
    for (int rival = 0; rival < rivals; ++rival)
        clear_around(std::ranges::max_element(d_power) - d_power.begin());
    return height > lead_over_rivals * std::ranges::max(d_power);
}

std::optional<spectral_line> line_finder::find(const sample_window& samples, std::int64_t first,
                                               int count, double rms)
{
    if (count < 8 * cells_around)
        return std::nullopt;
    const auto gain = float(std::min(1 / rms, 1e38));
    const auto stretch = [&](int antenna) {
        return row(d_samples, antenna, d_longest).first(count);
    };
    std::ranges::fill(d_power, 0);
    std::ranges::fill(d_padded, cf());
    for (int antenna = 0; antenna < d_antennas; ++antenna) {
        const auto own = stretch(antenna);
        copy_clean({samples.at(antenna, first), own.size()}, gain, 1e4f, own);
        rotate(own, sum(own) / float(count), 0, 0, own);
        std::ranges::copy(own, d_padded.begin());
        d_fft(d_padded.data(), d_spectrum.data());
        add_power(d_spectrum, d_power);
    }
    const int peak = std::ranges::max_element(d_power) - d_power.begin();
    const double below = std::sqrt(power(peak - 1)), above = std::sqrt(power(peak + 1));
    const double between = (above - below) / (2 * (2 * std::sqrt(power(peak)) - above - below));
    if (!stands_out(peak, count) || !std::isfinite(between))
        return std::nullopt;

    spectral_line line{first, two_pi * (peak + between) / d_bins, gain, {}, 0, count};
    for (int antenna = 0; antenna < d_antennas; ++antenna) {
        const auto own = stretch(antenna);
        rotate(own, {}, 0, -line.frequency, own);
        const auto [total, energy] = moments_of(own);
        line.amplitudes.push_back(total / float(count));
        line.noise += std::max(0.0f, energy - power_of(total) / count) / count / d_antennas;
    }
    return line;
}

} // namespace gr::mimopilot::kernel
