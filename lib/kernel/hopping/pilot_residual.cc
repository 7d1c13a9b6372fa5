#include "kernel/hopping/pilot_residual.h"

#include <cmath>

namespace gr::mimopilot::kernel::hopping {

pilot_residual::pilot_residual(const layout& link)
    : d_link(link), d_pilots(list_pilots(link, link.hopping.blocks)), d_angles(d_pilots.size()),
      d_straightened(link.rx_antennas * d_pilots.size()), d_looks(link.fft_len),
      d_thresholds(link.fft_len), d_power(link.rx_antennas * link.fft_len),
      d_levels(link.rx_antennas), d_jammed(link.fft_len)
{
    // A guard band, or LMMSE, leaves about a fifth of the taps without a say in the fit.
    const float fitted = 0.8f * link.tx_antennas() * link.taps / d_pilots.size();
    for (const auto& each : d_pilots)
        d_looks[each.bin] += std::max(1 - fitted, 0.2f);
    for (const int bin : link.hopping.null_bins)
        d_looks[bin] += 1;
    for (int bin = 0; bin < link.fft_len; ++bin) {
        // Noise alone passes this on about one tone in 5,000.
        const float values = d_looks[bin] * link.rx_antennas;
        d_thresholds[bin] = values + 3.5f * std::sqrt(values) + 6;
    }
}

void pilot_residual::straighten(const rx_frame& frame)
{
    const int tones = d_link.data.pilot_tones;
    for (int block = 0; block < d_link.hopping.blocks; ++block) {
        const auto [phase, slope] = frame.rotations[block];
        for (int i = block * tones; i < (block + 1) * tones; ++i)
            d_angles[i] = phase + slope * d_link.frequency(d_pilots[i].bin);
    }
    for (int rx = 0; rx < d_link.rx_antennas; ++rx)
        vector_math::rotate_each(
            row(frame.training, rx, d_link.training_values()).first(d_pilots.size()), d_angles, -1,
            row(d_straightened, rx, d_pilots.size()));
}

void pilot_residual::compare(const rx_frame& frame)
{
    const std::size_t bins = d_link.fft_len, count = d_pilots.size();
    std::ranges::fill(d_power, 0);
    for (int rx = 0; rx < d_link.rx_antennas; ++rx) {
        const auto power = row(d_power, rx, bins);
        const auto csi = row(frame.csi, rx, d_link.tx_antennas() * bins);
        const cf* received = &d_straightened[rx * count];
        for (const auto& [owner, bin, value] : d_pilots)
            power[bin] += power_of(*received++ - csi[owner * bins + bin] * value);
        received = &row(frame.training, rx, d_link.training_values())[count];
        for (const int bin : d_link.hopping.null_bins)
            power[bin] += power_of(*received++);
    }
}

void pilot_residual::find_levels(float floor)
{
    for (int rx = 0; rx < d_link.rx_antennas; ++rx) {
        float power = 0, looks = 1e-6f;
        for (const int bin : d_link.used_bins)
            if (!d_jammed[bin]) {
                power += d_power[rx * d_link.fft_len + bin];
                looks += d_looks[bin];
            }
        d_levels[rx] = std::max(floor, power / looks);
    }
}

//! Marks the tones that stand out of the levels. True if any is new.
bool pilot_residual::find_interference()
{
    bool found = false;
    for (const int bin : d_link.used_bins) {
        float excess = 0;
        for (int rx = 0; rx < d_link.rx_antennas; ++rx)
            excess += d_power[rx * d_link.fft_len + bin] / d_levels[rx];
        if (!d_jammed[bin] && excess > d_thresholds[bin]) {
            d_jammed[bin] = true;
            found = true;
        }
    }
    return found;
}

void pilot_residual::measure(rx_frame& frame)
{
    straighten(frame);
    compare(frame);
    // Keeps the detector's products within a float, with no noise or with a dead antenna.
    const float floor =
        std::max(1e-30f, 1e-7f * vector_math::energy(frame.training) / frame.training.size());
    std::ranges::fill(d_jammed, false);
    find_levels(floor);
    for (int round = 0; round < 4 && find_interference(); ++round)
        find_levels(floor);

    for (int rx = 0; rx < d_link.rx_antennas; ++rx) {
        const auto noise = row(frame.noise, rx, d_link.fft_len);
        std::ranges::fill(noise, d_levels[rx]);
        for (const int bin : d_link.used_bins)
            if (d_jammed[bin])
                noise[bin] = std::max(noise[bin], d_power[rx * noise.size() + bin] / d_looks[bin]);
    }
}

} // namespace gr::mimopilot::kernel::hopping
