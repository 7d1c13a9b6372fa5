#include "kernel/retry/data_refiner.h"

#include "kernel/vector_math.h"

namespace gr::mimopilot::kernel {

using namespace vector_math;

data_refiner::data_refiner(const layout& link)
    : d_link(link), d_observations(link.data.symbols), d_smoother(link.data.symbols),
      d_weights(link.rx_antennas * link.fft_len), d_line(link.fft_len), d_power(link.fft_len)
{
}

std::span<cf> data_refiner::residual(int rx, int symbol)
{
    return row(d_residual, rx * d_link.data.symbols + symbol, d_link.fft_len);
}

void data_refiner::compare(replica& sent, const rx_frame& frame)
{
    d_residual = frame.grid;
    sent.turn(frame);
    for (int user = 0; user < d_link.users(); ++user)
        sent.subtract(frame, user, d_residual);
}

void data_refiner::refine_phases(replica& sent, int user, rx_frame& frame)
{
    // Wide enough for any user's carrier offset, in subcarrier spacings.
    constexpr double offset_deviation = 0.2;
    const auto rotations = row(frame.rotations, user, d_link.data.symbols);
    for (int symbol = 0; symbol < d_link.data.symbols; ++symbol) {
        cd match;
        for (int rx = 0; rx < d_link.rx_antennas; ++rx) {
            const auto predicted = sent.received(frame, user, rx, symbol);
            multiply(predicted, row(d_weights, rx, d_line.size()), d_line);
            match += dot(d_line, predicted) + dot(d_line, residual(rx, symbol));
        }
        d_observations[symbol] =
            phase_observation{double(d_link.data_window(symbol)),
                              rotations[symbol].phase + std::arg(match), 2 * std::abs(match)}
                .if_sound();
    }
    d_smoother.fit(d_observations, offset_deviation * two_pi / d_link.fft_len);
    for (int symbol = 0; symbol < d_link.data.symbols; ++symbol)
        rotations[symbol].phase = std::remainder(d_smoother.phases()[symbol], two_pi);
}

//! A least-squares step on each tone, shrunk by the share of it that noise explains.
void data_refiner::refine_channel(const replica& sent, int tx, rx_frame& frame)
{
    std::ranges::fill(d_power, 1e-30f);
    for (int symbol = 0; symbol < d_link.data.symbols; ++symbol)
        add_power(sent.turned(tx, symbol), d_power);
    for (int rx = 0; rx < d_link.rx_antennas; ++rx) {
        std::ranges::fill(d_line, cf());
        for (int symbol = 0; symbol < d_link.data.symbols; ++symbol)
            add_conj_product(sent.turned(tx, symbol), residual(rx, symbol), d_line);
        const auto noise = row(frame.noise, rx, d_link.fft_len);
        double excess = 0, weight = 0;
        for (const int bin : d_link.used_bins) {
            excess += power_of(cd(d_line[bin])) / d_power[bin] / noise[bin] - 1;
            weight += double(d_power[bin]) / noise[bin];
        }
        if (!(excess > 0))
            continue;
        const double error = excess / weight;
        const auto csi = row(frame.csi, rx * d_link.tx_antennas() + tx, d_link.fft_len);
        for (const int bin : d_link.used_bins)
            csi[bin] += d_line[bin] * float(error / (error * d_power[bin] + noise[bin]));
    }
}

//! The median tone gives the level. A tone that stands out of it keeps its own.
void data_refiner::refine_noise(int rx, rx_frame& frame)
{
    const float symbols = d_link.data.symbols;
    std::ranges::fill(d_power, 0);
    for (int symbol = 0; symbol < symbols; ++symbol)
        add_power(residual(rx, symbol), d_power);
    std::vector<float> used;
    for (const int bin : d_link.used_bins)
        used.push_back(d_power[bin]);
    const auto median = used.begin() + used.size() / 2;
    std::ranges::nth_element(used, median);
    if (!(*median > 1e-30f))
        return;
    const float threshold = *median * (1 + 3 / std::sqrt(symbols) + 3 / symbols);
    for (const int bin : d_link.used_bins)
        frame.noise[rx * d_link.fft_len + bin] =
            (d_power[bin] > threshold ? d_power[bin] : *median) / symbols;
}

void data_refiner::refine(replica& sent, rx_frame& frame)
{
    std::ranges::transform(frame.noise, d_weights.begin(), [](float noise) { return 1 / noise; });
    compare(sent, frame);
    for (int user = 0; user < d_link.users(); ++user)
        refine_phases(sent, user, frame);
    compare(sent, frame);
    for (int tx = 0; tx < d_link.tx_antennas(); ++tx)
        refine_channel(sent, tx, frame);
    compare(sent, frame);
    for (int rx = 0; rx < d_link.rx_antennas; ++rx)
        refine_noise(rx, frame);
}

} // namespace gr::mimopilot::kernel
