#include "kernel/estimation/block_aligner.h"

#include <numeric>
#include <random>

namespace gr::mimopilot::kernel {
namespace {

using namespace vector_math;

constexpr int rounds_with_several_users = 3;
// In radians. A smaller phase could only be the wrap of one that no link bears.
constexpr double doubtful_phase = 1.5;

} // namespace

block_aligner::block_aligner(const layout& link, linear_fit& fit)
    : d_link(link), d_fit(fit), d_share(fit.model.blocks), d_phases(link.users()),
      d_antennas(link.rx_antennas),
      d_transform(link.taps, fit.model.bins, link.rx_antennas * fit.model.antennas),
      d_to_samples(fit.model.bins, direction::inverse,
                   {.count = link.rx_antennas * fit.model.blocks}),
      d_to_bins(fit.model.bins, direction::forward, {.count = link.rx_antennas * fit.model.blocks}),
      d_own(std::size_t(link.rx_antennas) * fit.model.blocks * fit.model.bins), d_half(d_own),
      d_aligned(d_own), d_samples(d_own), d_ramp(fit.model.bins), d_block_ramp(d_ramp),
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

    d_visible_users.resize(link.users());
    std::iota(d_visible_users.begin(), d_visible_users.end(), 0);
    if (link.users() > 1 && blocks > 1 && !d_has_postamble)
        drop_hidden_users();
}

//! Users can be far enough apart for the ramp within a block to matter.
void block_aligner::turn_samples(in from, double phase, out to)
{
    const int blocks = d_fit.model.blocks, bins = d_fit.model.bins;
    std::ranges::fill(d_ramp, 1.0f / bins);
    rotate(d_ramp, {}, 0, phase / d_span, d_ramp);
    d_to_samples(from.data(), d_samples.data());
    for (int block = 0; block < blocks; ++block) {
        const double since = d_link.training_window(block) - d_link.training.centre;
        scale(d_ramp, phasor(phase * since / d_span), d_block_ramp);
        for (int index = block; index < blocks * d_link.rx_antennas; index += blocks)
            multiply(row(d_samples, index, bins), d_block_ramp, row(d_samples, index, bins));
    }
    d_to_bins(d_samples.data(), to.data());
}

void block_aligner::turn(in from, double phase, out to)
{
    // Every search starts from zero phases, which need no transforms.
    if (d_link.users() > 1 && !d_has_postamble && phase != 0)
        return turn_samples(from, phase, to);
    const int blocks = d_fit.model.blocks, bins = d_fit.model.bins;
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

//! Turns d_own back by a further step, and fits the user to it.
void block_aligner::advance(int user, double step)
{
    d_phases[user] += step;
    turn(d_own, -step, d_own);
    fit(d_own);
    predict(user);
}

//! The halves give a phase but for whole turns. The ramp within them tells which is right.
void block_aligner::unwrap(int user)
{
    const auto unexplained = [&] {
        std::ranges::copy(d_own, d_half.begin());
        add_scaled(row(d_predicted, user, d_own.size()), -1, d_half);
        return energy(d_half);
    };
    const double before = unexplained(), other_way = -std::copysign(two_pi, d_phases[user]);
    advance(user, other_way);
    if (unexplained() >= before)
        advance(user, -other_way);
}

//! Finds the visible users' phases. Returns the misfit without them.
double block_aligner::search(in training, double noise)
{
    std::ranges::fill(d_phases, 0);
    // Half of the blocks may not tell the users apart, so all of them give the first estimates.
    fit(training);
    for (int user = 0; user < d_link.users(); ++user)
        predict(user);
    const double misfit_as_received = misfit(training);

    for (int round = 0; round < rounds_with_several_users; ++round)
        for (const int user : d_visible_users) {
            isolate(user, training);
            advance(user, measure(user, noise));
            if (round == 0 && !d_has_postamble && std::abs(d_phases[user]) > doubtful_phase)
                unwrap(user);
        }
    return misfit_as_received;
}

/*!
 * Keeps the users whose known phase the search finds on a made-up channel. Where antennas differ
 * only by their code over the blocks, a turn looks like another channel, and it ends anywhere.
 */
void block_aligner::drop_hidden_users()
{
    const auto phase_of = [](int user) { return user % 2 ? -0.5 : 0.5; };
    std::mt19937 random;
    for (cf& tap : d_responses)
        tap = phasor(two_pi * std::ldexp(double(random()), -32));
    d_transform(d_responses, d_spectra);
    for (int user = 0; user < d_link.users(); ++user) {
        predict(user);
        turn(row(d_predicted, user, d_own.size()), phase_of(user), d_half);
        add_scaled(d_half, 1, d_aligned);
    }
    search(d_aligned, 0);
    // A search that goes only part of the way still helps.
    std::erase_if(d_visible_users,
                  [&](int user) { return !(std::abs(d_phases[user] / phase_of(user) - 1) < 0.8); });
}

std::span<const cf> block_aligner::align(const rx_frame& frame)
{
    if (d_fit.model.blocks < 2)
        return frame.training;
    if (d_link.users() == 1) {
        std::ranges::copy(frame.training, d_own.begin());
        turn(frame.training, -measure(0, frame.info.noise), d_aligned);
        return d_aligned;
    }
    if (d_visible_users.empty())
        return frame.training;

    const double misfit_as_received = search(frame.training, frame.info.noise);
    // Each user's part is put back as if it had not turned; what no user explains stays as it is.
    std::ranges::copy(frame.training, d_aligned.begin());
    for (const int user : d_visible_users) {
        const auto predicted = row(d_predicted, user, d_own.size());
        turn(predicted, d_phases[user], d_half);
        add_scaled(d_half, -1, d_aligned);
        add_scaled(predicted, 1, d_aligned);
    }
    // Phases that explain no more than noise would are left alone.
    const double by_chance = d_link.users() * frame.info.noise * d_fit.model.bins;
    return misfit(d_aligned) + by_chance < misfit_as_received ? in(d_aligned) : in(frame.training);
}

} // namespace gr::mimopilot::kernel
