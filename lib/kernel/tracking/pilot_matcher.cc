#include "kernel/tracking/pilot_matcher.h"

#include <cmath>

namespace gr::mimopilot::kernel {
namespace {

constexpr double clock_deviation = 50e-6;
// Over this many samples, 100 ppm tilts the band's edge by under a radian.
constexpr int first_span = 2500;

} // namespace

pilot_matcher::pilot_matcher(const layout& link)
    : d_link(link), d_matched(link.data.pilot_bins.size()), d_untilted(d_matched),
      d_weights(d_matched.size()), d_tilts(d_matched.size()),
      d_inverse_noise(link.rx_antennas * link.fft_len)
{
    for (std::size_t i = 0; i < d_tilts.size(); ++i)
        d_tilts[i] = two_pi * link.frequency(link.data.pilot_bins[i]) / link.fft_len *
                     (time(i / link.data.pilot_tones) - link.training.centre);
}

void pilot_matcher::correlate(const rx_frame& frame, int user)
{
    const auto& data = d_link.data;
    const std::size_t bins = d_link.fft_len, count = d_matched.size();
    const int first = d_link.first_antenna(user), antennas = d_link.user_antennas[user];
    for (std::size_t i = 0; i < d_inverse_noise.size(); ++i)
        d_inverse_noise[i] = 1 / frame.noise[i];
    std::ranges::fill(d_matched, cf());
    std::ranges::fill(d_weights, 0);

    for (int rx = 0; rx < d_link.rx_antennas; ++rx) {
        const cf* csi = &frame.csi[(rx * d_link.tx_antennas() + first) * bins];
        const cf* pilots = data.pilots.data() + first * count;
        const cf* received = frame.grid.data() + rx * data.symbols * bins;
        for (std::size_t i = 0; i < count; received += bins)
            for (int pilot = 0; pilot < data.pilot_tones; ++pilot, ++i) {
                const int bin = data.pilot_bins[i];
                cf predicted = csi[bin] * pilots[i];
                for (int tx = 1; tx < antennas; ++tx)
                    predicted += csi[tx * bins + bin] * pilots[tx * count + i];
                const float weight = d_inverse_noise[rx * bins + bin];
                d_matched[i] += std::conj(predicted) * weight * received[bin];
                d_weights[i] += power_of(predicted) * weight;
            }
    }
}

cf pilot_matcher::symbol_sum(int symbol) const
{
    const auto own = row(d_untilted, symbol, d_link.data.pilot_tones);
    return std::accumulate(own.begin(), own.end(), cf());
}

//! A Gauss-Newton step from how the pilots differ within each symbol, whatever its common phase.
double pilot_matcher::clock_step(int symbols, double clock) const
{
    const int pilots = d_link.data.pilot_tones;
    double precision = 1 / (clock_deviation * clock_deviation), gradient = -clock * precision;
    for (int symbol = 0; symbol < symbols; ++symbol) {
        cf sum, moment;
        float weight = 0, first_moment = 0, second_moment = 0;
        for (int i = symbol * pilots; i < (symbol + 1) * pilots; ++i) {
            sum += d_untilted[i];
            moment += d_untilted[i] * d_tilts[i];
            weight += d_weights[i];
            first_moment += d_weights[i] * d_tilts[i];
            second_moment += d_weights[i] * d_tilts[i] * d_tilts[i];
        }
        const float size = std::sqrt(power_of(sum));
        if (!(weight > 1e-6f && size > 0))
            continue;
        gradient += 2 * (moment * std::conj(sum / size)).imag();
        precision += 2 * std::max(0.0f, second_moment - first_moment * (first_moment / weight));
    }
    return gradient / precision;
}

double pilot_matcher::match(const rx_frame& frame, int user)
{
    correlate(frame, user);
    const int all = d_link.data.symbols;
    double clock = 0;
    // The span grows with what is known, so that the tilt never wraps in a long frame.
    int symbols = std::clamp(first_span / d_link.symbol_len(), std::min(1, all), all);
    for (int whole_passes = 0; whole_passes < 2; symbols = std::min(4 * symbols, all)) {
        const std::size_t count = symbols * d_link.data.pilot_tones;
        vector_math::rotate_each({d_matched.data(), count}, d_tilts, -clock, d_untilted);
        clock += clock_step(symbols, clock);
        whole_passes += symbols == all;
    }
    clock = std::abs(clock) < 100 * clock_deviation ? clock : 0;
    vector_math::rotate_each(d_matched, d_tilts, -clock, d_untilted);
    return clock;
}

} // namespace gr::mimopilot::kernel
