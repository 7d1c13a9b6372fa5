#include "kernel/estimation/block_aligner.h"

namespace gr::mimopilot::kernel {
namespace {

using namespace vector_math;

constexpr int rounds_with_several_users = 3;

} // namespace

block_aligner::block_aligner(const layout& link, linear_fit& fit)
    : d_link(link), d_fit(fit), d_share(fit.model.blocks), d_phases(link.users()),
      d_antennas(link.rx_antennas),
      d_transform(link.taps, fit.model.bins, link.rx_antennas * fit.model.antennas),
      d_to_samples(fit.model.bins, direction::inverse,
                   {.count = link.rx_antennas * fit.model.blocks}),
      d_to_bins(fit.model.bins, direction::forward, {.count = link.rx_antennas * fit.model.blocks}),
      d_own(std::size_t(link.rx_antennas) * fit.model.blocks * fit.model.bins), d_half(d_own),
      d_aligned(d_own), d_samples(d_own),
      d_predicted(link.users() > 1 ? link.users() * d_own.size() : 0), d_early(fit.unknowns),
      d_late(d_early), d_responses(d_early),
      d_spectra(link.users() > 1 ? fit.unknowns / link.taps * fit.model.bins : 0)
{
    const int blocks = fit.model.blocks;
    const int leading = std::ranges::count_if(link.training.starts, [&](int start) {
        return start < link.data.start || link.data.symbols == 0;
    });
    d_has_postamble = leading > 0 && leading < blocks;
    d_early_blocks = d_has_postamble ? leading : blocks / 2;

    double early = 0, late = 0;
    for (int block = 0; block < blocks; ++block)
        if (block < d_early_blocks)
            early += fit.model.time(block) / d_early_blocks;
        else
            late += fit.model.time(block) / (blocks - d_early_blocks);
    d_span = late - early;
    for (int block = 0; block < blocks; ++block)
        d_share[block] = d_has_postamble ? block >= d_early_blocks
                                         : (fit.model.time(block) - link.training.centre) / d_span;

    // The sync field measures one offset, which says little about each of several users.
    const double periods = d_span / link.sync.period;
    const bool is_free = d_has_postamble || link.users() > 1;
    d_prior_precision = is_free ? 0 : link.sync.period / (periods * periods);
}

void block_aligner::turn(in from, double phase, out to)
{
    const int blocks = d_fit.model.blocks, bins = d_fit.model.bins;
    // Users can be far enough apart for the ramp within a block to matter.
    if (d_link.users() > 1 && !d_has_postamble) {
        d_to_samples(from.data(), d_samples.data());
        for (int index = 0; index < blocks * d_link.rx_antennas; ++index) {
            const auto samples = row(d_samples, index, bins);
            const double since = d_link.training_window(index % blocks) - d_link.training.centre;
            rotate(samples, {}, phase * since / d_span, phase / d_span, samples);
        }
        d_to_bins(d_samples.data(), to.data());
        scale(to, 1.0f / bins, to);
        return;
    }
    for (int block = 0; block < blocks; ++block) {
        const cf factor = phasor(phase * d_share[block]);
        for (int index = block; index < blocks * d_link.rx_antennas; index += blocks)
            scale(row(from, index, bins), factor, row(to, index, bins));
    }
}

//! d_own: the training less the other users as now estimated, turned back by this user's phase.
void block_aligner::isolate(int user, in training)
{
    std::ranges::copy(training, d_own.begin());
    for (int other = 0; other < d_link.users(); ++other)
        if (other != user) {
            turn(row(d_predicted, other, d_own.size()), d_phases[other], d_half);
            add_scaled(d_half, -1, d_own);
        }
    turn(d_own, -d_phases[user], d_own);
}

//! The phase that is left in d_own, drawn towards zero where the training cannot tell it.
double block_aligner::measure(int user, double noise)
{
    const auto& model = d_fit.model;
    const std::size_t early_len = d_early_blocks * model.bins, all_len = model.blocks * model.bins;
    std::ranges::fill(d_half, cf());
    for (int antenna = 0; antenna < d_link.rx_antennas; ++antenna)
        std::copy_n(&d_own[antenna * all_len], early_len, &d_half[antenna * all_len]);
    d_fit.correlate(d_half, d_early);
    scale(d_half, -1, d_half);
    add_scaled(d_own, 1, d_half);
    d_fit.correlate(d_half, d_late);
    d_fit.solve_roughly(d_early, d_responses);

    double total = 1e-300;
    for (int antenna = 0; antenna < d_link.rx_antennas; ++antenna) {
        const std::size_t first =
            (antenna * model.antennas + d_link.first_antenna(user)) * model.taps;
        const std::size_t count = d_link.user_antennas[user] * model.taps;
        d_antennas[antenna] = {dot({&d_responses[first], count}, {&d_late[first], count}),
                               energy(row(d_own, antenna, all_len)) / 2};
        total += d_antennas[antenna].energy;
    }
    const auto [agreement, half_energy] = antenna_weights(d_antennas).sum();
    const double precision = 2 * std::abs(agreement);
    const double prior = (d_prior_precision * 2 / all_len + noise / total) * half_energy;
    return precision > 0 ? std::arg(agreement) * precision / (precision + prior) : 0;
}

void block_aligner::fit(in training)
{
    d_fit.correlate(training, d_early);
    d_fit.solve_roughly(d_early, d_responses);
    d_transform(d_responses, d_spectra);
}

//! This user's part of the training, by the last fit.
void block_aligner::predict(int user)
{
    const auto& model = d_fit.model;
    for (int antenna = 0; antenna < d_link.rx_antennas; ++antenna)
        model.predict(
            user, row(d_spectra, antenna, model.antennas * model.bins),
            row(d_predicted, user * d_link.rx_antennas + antenna, model.blocks * model.bins));
}

//! The energy that all users' predictions leave.
double block_aligner::misfit(in training)
{
    std::ranges::copy(training, d_half.begin());
    for (int user = 0; user < d_link.users(); ++user)
        add_scaled(row(d_predicted, user, d_own.size()), -1, d_half);
    return energy(d_half);
}

std::span<const cf> block_aligner::align(const rx_frame& frame)
{
    if (d_fit.model.blocks < 2)
        return frame.training;
    std::ranges::fill(d_phases, 0);
    if (d_link.users() == 1) {
        std::ranges::copy(frame.training, d_own.begin());
        turn(frame.training, -measure(0, frame.info.noise), d_aligned);
        return d_aligned;
    }

    // Half of the blocks may not tell the users apart, so all of them give the first estimates.
    fit(frame.training);
    for (int user = 0; user < d_link.users(); ++user)
        predict(user);
    const double misfit_as_received = misfit(frame.training);

    for (int round = 0; round < rounds_with_several_users; ++round)
        for (int user = 0; user < d_link.users(); ++user) {
            isolate(user, frame.training);
            const double step = measure(user, frame.info.noise);
            d_phases[user] += step;
            turn(d_own, -step, d_own);
            fit(d_own);
            predict(user);
        }
    // Each user's part is put back as if it had not turned; what no user explains stays as it is.
    std::ranges::copy(frame.training, d_aligned.begin());
    for (int user = 0; user < d_link.users(); ++user) {
        const auto predicted = row(d_predicted, user, d_own.size());
        turn(predicted, d_phases[user], d_half);
        add_scaled(d_half, -1, d_aligned);
        add_scaled(predicted, 1, d_aligned);
    }
    // Where the training cannot show a user's phase, the search ends anywhere and gains nothing.
    const double by_chance = d_link.users() * frame.info.noise * d_fit.model.bins;
    return misfit(d_aligned) + by_chance < misfit_as_received ? in(d_aligned) : in(frame.training);
}

} // namespace gr::mimopilot::kernel
