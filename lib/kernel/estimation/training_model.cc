#include "kernel/estimation/training_model.h"

#include <cmath>

namespace gr::mimopilot::kernel {

response_transform::response_transform(int taps, int bins, int count)
    : d_taps(taps), d_bins(bins), d_fft(bins, direction::forward, {.count = count}),
      d_padded(std::size_t(count) * bins)
{
}

void response_transform::operator()(std::span<const cf> responses, std::span<cf> spectra)
{
    for (std::size_t index = 0; index < d_padded.size() / d_bins; ++index)
        std::ranges::copy(row(responses, index, d_taps), &d_padded[index * d_bins]);
    d_fft(d_padded.data(), spectra.data());
}

training_model::training_model(const layout& link)
    : antennas(link.tx_antennas()), blocks(link.training.count()), bins(link.training_fft_len()),
      taps(link.taps), d_link(link), d_spectra(std::size_t(antennas) * blocks * bins), d_band(bins),
      d_times(blocks), d_energy(vector_math::energy(link.training.blocks) / antennas)
{
    const int block_len = link.training.block_len;
    response_transform(block_len, bins, antennas * blocks)(link.training.blocks, d_spectra);
    vector_math::scale(d_spectra, 1 / std::sqrt(float(bins)), d_spectra);

    std::vector<float> power(bins);
    for (int block = 0; block < blocks; ++block) {
        double total = 0, moment = 0;
        for (int antenna = 0; antenna < antennas; ++antenna) {
            vector_math::add_power(spectrum(antenna, block), power);
            const auto samples = row(link.training.blocks, antenna * blocks + block, block_len);
            for (int n = 0; n < block_len; ++n) {
                total += power_of(samples[n]);
                moment += n * double(power_of(samples[n]));
            }
        }
        d_times[block] = link.training_window(block) + (total > 0 ? moment / total : 0);
    }

    const float floor = 1e-3f * d_energy * antennas / bins;
    const auto distance = [this](int bin) { return std::min(bin, bins - bin); };
    int edge = 0;
    for (int bin = 0; bin < bins; ++bin)
        edge = power[bin] > floor ? std::max(edge, distance(bin)) : edge;
    for (int bin = 0; bin < bins; ++bin)
        d_band[bin] = distance(bin) <= edge && (bin != 0 || power[0] > floor);
    d_band_bins = std::ranges::count(d_band, cf(1));
}

buffer<cf> training_model::cross_spectrum(int first, int second) const
{
    buffer<cf> cross(bins);
    for (int block = 0; block < blocks; ++block) {
        const auto a = spectrum(first, block), b = spectrum(second, block);
        for (int bin = 0; bin < bins; ++bin)
            cross[bin] += std::conj(a[bin]) * b[bin];
    }
    return cross;
}

void training_model::predict(int user, std::span<const cf> responses, std::span<cf> received) const
{
    const int first = d_link.first_antenna(user), last = first + d_link.user_antennas[user];
    for (int block = 0; block < blocks; ++block) {
        const auto own = row(received, block, bins);
        vector_math::multiply(spectrum(first, block), row(responses, first, bins), own);
        for (int antenna = first + 1; antenna < last; ++antenna)
            vector_math::add_product(spectrum(antenna, block), row(responses, antenna, bins), own);
    }
}

} // namespace gr::mimopilot::kernel
