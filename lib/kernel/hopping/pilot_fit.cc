#include "kernel/hopping/pilot_fit.h"

#include <cmath>

namespace gr::mimopilot::kernel::hopping {
namespace {

using namespace vector_math;

// A share of the diagonal of SᴴS. It leaves under −50 dB of the pilots unexplained.
constexpr float loading = 2e-5f;

//! [tx, bin] The root of the energy that each antenna's pilots put on each tone.
buffer<cf> folded_spectra(const layout& link, int blocks)
{
    buffer<cf> spectra(link.tx_antennas() * link.fft_len);
    for (const auto& [owner, bin, value] : list_pilots(link, blocks))
        spectra[owner * link.fft_len + bin] += power_of(value);
    for (cf& tone : spectra)
        tone = std::sqrt(tone.real());
    return spectra;
}

layout folded_link(const layout& link, int blocks)
{
    const int antennas = link.tx_antennas(), bins = link.fft_len;
    layout folded = link;
    folded.zero_padded = false;
    folded.correlator = nullptr;
    folded.data = {};
    folded.hopping = {};
    folded.training = {};
    folded.training.block_len = bins;
    folded.training.blocks.resize(std::size_t(antennas) * antennas * bins);

    auto spectra = folded_spectra(link, blocks);
    scale(spectra, 1 / std::sqrt(float(bins)), spectra);
    fft inverse(bins, direction::inverse);
    for (int antenna = 0; antenna < antennas; ++antenna) {
        folded.training.starts.push_back(antenna * bins);
        inverse(&spectra[antenna * bins],
                row(folded.training.blocks, antenna * antennas + antenna, bins).data());
    }
    return folded;
}

} // namespace

std::vector<pilot> list_pilots(const layout& link, int symbols)
{
    const auto& data = link.data;
    std::vector<pilot> pilots(symbols * data.pilot_tones);
    for (int antenna = 0; antenna < link.tx_antennas(); ++antenna) {
        const auto sent = row(data.pilots, antenna, data.pilot_bins.size());
        for (std::size_t i = 0; i < pilots.size(); ++i)
            if (sent[i] != cf())
                pilots[i] = {antenna, data.pilot_bins[i], sent[i]};
    }
    return pilots;
}

pilot_fit::pilot_fit(const layout& link, int blocks)
    : d_blocks(blocks), d_pilots_in_block(link.data.pilot_tones),
      d_folded_link(folded_link(link, blocks)), d_algebra(d_folded_link),
      d_solver(d_algebra.fixed_solver(loading)),
      d_looks(std::size_t(link.rx_antennas) * blocks * d_pilots_in_block),
      d_turns(blocks * d_pilots_in_block), d_turned(d_turns),
      d_folded(std::size_t(link.rx_antennas) * link.tx_antennas() * link.fft_len),
      d_delayed(d_folded), d_matched(d_algebra.unknowns), d_responses(d_matched)
{
    const auto spectra = folded_spectra(link, blocks);
    for (const auto& [owner, bin, value] : list_pilots(link, blocks)) {
        d_places.push_back(owner * link.fft_len + bin);
        d_weights.push_back(std::conj(value) / spectra[d_places.back()].real());
    }
}

void pilot_fit::load(in received)
{
    const int antennas = d_algebra.rx_antennas;
    d_energy = 0;
    for (int rx = 0; rx < antennas; ++rx) {
        const auto pilots = row(received, rx, received.size() / antennas).first(d_weights.size());
        multiply(d_weights, pilots, row(d_looks, rx, d_weights.size()));
        d_energy += vector_math::energy(pilots);
    }
}

void pilot_fit::fold(double turn)
{
    const int antennas = d_algebra.rx_antennas;
    const cd step = std::polar(1.0, -turn);
    cd back = 1;
    for (int block = 0; block < d_blocks; ++block, back *= step)
        std::ranges::fill(row(d_turns, block, d_pilots_in_block), cf(back));
    std::ranges::fill(d_folded, cf());
    for (int rx = 0; rx < antennas; ++rx) {
        multiply(d_turns, row(d_looks, rx, d_places.size()), d_turned);
        cf* folded = row(d_folded, rx, d_folded.size() / antennas).data();
        const cf* look = d_turned.data();
        for (const int place : d_places)
            folded[place] += *look++;
    }
}

in pilot_fit::matched(int delay)
{
    // A whole delay makes a ramp that repeats with each row.
    if (delay != 0)
        rotate(d_folded, {}, 0, two_pi * delay / d_folded_link.fft_len, d_delayed);
    d_algebra.correlate(delay != 0 ? d_delayed : d_folded, d_matched);
    return d_matched;
}

in pilot_fit::responses(int delay)
{
    const float signal =
        vector_math::energy(matched(delay)) / d_algebra.model.energy() / d_algebra.rx_antennas;
    std::ranges::fill(d_responses, cf());
    d_solver->solve(d_matched, d_responses, 1e-6f * signal);
    return d_responses;
}

double pilot_fit::explained(int delay)
{
    return dot(responses(delay), d_matched).real();
}

} // namespace gr::mimopilot::kernel::hopping
