#include "kernel/tracking/noise_map.h"

#include <cmath>

namespace gr::mimopilot::kernel {

noise_map::noise_map(const layout& link, const training_model& model)
    : d_link(link), d_model(model), d_levels(link.rx_antennas), d_excess(model.bins),
      d_jammed(model.bins)
{
}

//! Marks the tones that stand out of the levels, and takes them out of those. True if any is new.
bool noise_map::find_interference(const training_residual& residual)
{
    const float values = d_model.blocks * d_link.rx_antennas;
    // Noise alone passes this on about one tone in 5,000.
    const float threshold = 1 + 3.5f / std::sqrt(values) + 4 / values;
    std::ranges::fill(d_excess, 0);
    for (int antenna = 0; antenna < d_link.rx_antennas; ++antenna) {
        const auto power = residual.power(antenna);
        const float weight = 1 / (values * d_levels[antenna]);
        for (int bin = 0; bin < d_model.bins; ++bin)
            d_excess[bin] += power[bin] * weight;
    }
    bool found = false;
    for (int bin = 0; bin < d_model.bins; ++bin)
        if (!d_jammed[bin] && d_excess[bin] > threshold) {
            d_jammed[bin] = true;
            found = true;
        }
    return found;
}

void noise_map::measure(const training_residual& residual, rx_frame& frame)
{
    // Keeps the detector's products within a float, with no noise or with a dead antenna.
    const float floor =
        1e-7f * vector_math::energy(frame.training) / frame.training.size() + 1e-30f;
    const auto level = [&](int antenna) { return residual.noise(antenna, frame.info.noise); };
    for (int antenna = 0; antenna < d_link.rx_antennas; ++antenna)
        d_levels[antenna] = std::max(level(antenna), floor);

    std::ranges::fill(d_jammed, false);
    for (int round = 0; round < 4 && find_interference(residual); ++round) {
        const float clean = d_model.band_bins() - std::ranges::count(d_jammed, true);
        for (int antenna = 0; antenna < d_link.rx_antennas; ++antenna) {
            float all = 1e-37f, kept = 0;
            for (int bin = 0; bin < d_model.bins; ++bin) {
                all += residual.power(antenna)[bin];
                kept += d_jammed[bin] ? 0 : residual.power(antenna)[bin];
            }
            const float share = kept / all * d_model.band_bins() / std::max(clean, 1.0f);
            d_levels[antenna] = std::max(level(antenna) * share, floor);
        }
    }

    for (int antenna = 0; antenna < d_link.rx_antennas; ++antenna) {
        const auto noise = row(frame.noise, antenna, d_link.fft_len);
        std::ranges::fill(noise, d_levels[antenna]);
        for (int bin = 0; bin < d_model.bins; ++bin)
            if (d_jammed[bin]) {
                const auto nearest = std::lround(double(bin) * d_link.fft_len / d_model.bins);
                float& power = noise[nearest % d_link.fft_len];
                power = std::max(power, residual.power(antenna)[bin] / d_model.blocks);
            }
    }
}

} // namespace gr::mimopilot::kernel
