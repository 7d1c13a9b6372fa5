#include <gnuradio/mimopilot/kernel/training_inserter.h>

#include "transmit_side.h"

namespace gr::mimopilot::kernel {
namespace {

void scatter(std::span<const cf> values, float scale, std::span<const int> bins, cf* spectrum)
{
    for (std::size_t tone = 0; tone < bins.size(); ++tone)
        spectrum[bins[tone]] = values[tone] * scale;
}

} // namespace

training_inserter::training_inserter(layout_ptr link, int user)
    : d_link(std::move(link)), d_antennas(antennas_of(*d_link, user)),
      d_first_antenna(d_link->first_antenna(user)), d_training(training_spectra(*d_link, user))
{
}

std::size_t training_inserter::input_size() const
{
    return std::size_t(d_antennas) * d_link->data.symbols * d_link->data.data_tones;
}

std::size_t training_inserter::output_size() const
{
    return d_training.size() + std::size_t(d_antennas) * d_link->data.symbols * d_link->fft_len;
}

void training_inserter::process(std::span<const cf> symbols, std::span<cf> grid) const
{
    require_size("symbols", symbols.size(), input_size());
    require_size("grid", grid.size(), output_size());

    const auto& data = d_link->data;
    std::copy(d_training.begin(), d_training.end(), grid.begin());
    const auto spectra = grid.subspan(d_training.size());
    std::memset(static_cast<void*>(spectra.data()), 0, spectra.size_bytes());
    for (int antenna = 0; antenna < d_antennas; ++antenna)
        for (int symbol = 0; symbol < data.symbols; ++symbol) {
            const int index = antenna * data.symbols + symbol;
            cf* spectrum = row(spectra, index, d_link->fft_len).data();
            scatter(row(symbols, index, data.data_tones), data.amplitude,
                    row(data.data_bins, symbol, data.data_tones), spectrum);
            scatter(row(data.pilots, d_first_antenna * data.symbols + index, data.pilot_tones), 1,
                    row(data.pilot_bins, symbol, data.pilot_tones), spectrum);
        }
}

} // namespace gr::mimopilot::kernel
