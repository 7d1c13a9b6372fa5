#include "kernel/hopping/block_estimator.h"

#include <cmath>
#include <utility>

namespace gr::mimopilot::kernel::hopping {
namespace {

// A guard band leaves SᴴS nearly singular. This share of its diagonal keeps LS finite.
constexpr float ls_loading = 1e-6f;
// RMS radians. A fit to blocks that were this far out of line measures their phases well.
constexpr double settled = 0.1;
constexpr int most_passes = 5;

layout_ptr only_blocks(const layout& link)
{
    auto cut = std::make_shared<layout>(link);
    auto& data = cut->data;
    data.symbols = link.hopping.blocks;
    data.data_bins.resize(data.symbols * data.data_tones);
    data.pilot_bins.resize(data.symbols * data.pilot_tones);
    data.pilots.clear();
    for (int antenna = 0; antenna < link.tx_antennas(); ++antenna)
        std::copy_n(row(link.data.pilots, antenna, link.data.pilot_bins.size()).begin(),
                    data.pilot_bins.size(), std::back_inserter(data.pilots));
    cut->frame_len = data.start + data.symbols * link.symbol_len();
    return cut;
}

} // namespace

block_estimator::block_estimator(const layout& link)
    : d_link(only_blocks(link)), d_blocks(*d_link), d_tracker(d_link),
      d_pilots(link, link.hopping.blocks), d_phases(link.hopping.blocks), d_noise(link.rx_antennas)
{
    if (link.estimator == estimator_kind::ls)
        d_least_squares = d_pilots.algebra().fixed_solver(ls_loading);
    else
        d_lmmse.emplace(*d_link, d_pilots.algebra());
}

void block_estimator::assume_profile(std::span<const float> tap_powers)
{
    if (d_lmmse)
        d_lmmse->assume_profile(tap_powers);
}

void block_estimator::take(const rx_frame& frame)
{
    const auto& data = d_link->data;
    d_blocks.info = frame.info;
    std::ranges::copy(frame.training, d_blocks.training.begin());
    for (int rx = 0; rx < d_link->rx_antennas; ++rx) {
        const cf* received = row(frame.training, rx, d_link->training_values()).data();
        for (int block = 0; block < data.symbols; ++block) {
            const auto spectrum = row(d_blocks.grid, rx * data.symbols + block, d_link->fft_len);
            for (const int bin : row(data.pilot_bins, block, data.pilot_tones))
                spectrum[bin] = *received++;
        }
    }
    d_pilots.load(frame.training);
    d_pilots.fold();
}

void block_estimator::fit_and_track(tracker_kind kind)
{
    std::ranges::copy(d_pilots.responses(), d_blocks.cir.begin());
    d_tracker.process(d_blocks, kind);
}

//! RMS, since the last call.
double block_estimator::change_of_phases()
{
    double squares = 0;
    for (std::size_t block = 0; block < d_phases.size(); ++block) {
        const float phase = d_blocks.rotations[block].phase;
        squares += std::pow(phase - std::exchange(d_phases[block], phase), 2);
    }
    return std::sqrt(squares / d_phases.size());
}

void block_estimator::estimate(rx_frame& frame)
{
    const auto matched = d_pilots.matched();
    if (d_least_squares) {
        std::ranges::fill(frame.cir, cf());
        d_least_squares->solve(matched, frame.cir, 0);
        return;
    }
    std::ranges::copy(d_tracker.residual().levels(), d_noise.begin());
    if (d_known_noise)
        std::ranges::fill(d_noise, std::max(*d_known_noise, 1e-30));
    d_pilots.algebra().solve_roughly(matched, frame.cir);
    d_lmmse->estimate(matched, d_noise, frame.cir);
}

void block_estimator::process(rx_frame& frame)
{
    if (d_link->hopping.tracker != tracker_kind::smoothed)
        return process_as_received(frame);
    take(frame);
    std::ranges::fill(d_phases, 0);
    for (int pass = 0; pass < most_passes; ++pass) {
        fit_and_track(tracker_kind::smoothed);
        d_pilots.load(d_tracker.residual().straightened());
        d_pilots.fold();
        if (change_of_phases() < settled)
            break;
    }
    estimate(frame);
}

void block_estimator::process_as_received(rx_frame& frame)
{
    take(frame);
    if (d_lmmse && !d_known_noise)
        fit_and_track(tracker_kind::none);
    estimate(frame);
}

} // namespace gr::mimopilot::kernel::hopping
