#include "kernel/hopping/offset_finder.h"

#include <cmath>
#include <limits>
#include <utility>

namespace gr::mimopilot::kernel::hopping {
namespace {

// A valley of J that is less likely than the deepest by this log-likelihood ratio is left out.
constexpr double ruling_out_evidence = 20;
constexpr int most_valleys = 8;
// The share of the pilots that a valley must explain beyond a likelier one, to take its place.
constexpr double winning_margin = 0.1;
constexpr int most_polishes = 4;
// In subcarrier spacings. Further from the start, the pilots would drown in their neighbours.
constexpr double widest_reach = 0.25;
// In subcarrier spacings. Further from the frame sync's offset, the pilots may fit an alias of it.
constexpr double sync_reach = 0.06;

//! Where the parabola through three values a step apart is least, in steps from the middle one.
double vertex(double before, double middle, double after)
{
    const double curvature = before - 2 * middle + after;
    return curvature > 0 ? std::clamp((before - after) / (2 * curvature), -2.0, 2.0) : 0;
}

} // namespace

offset_finder::offset_finder(layout_ptr link)
    : d_link(std::move(link)), d_nulls(*d_link), d_descent(*d_link), d_deframer(d_link),
      d_pilots(*d_link, d_link->hopping.blocks),
      // A quarter turn over the blocks.
      d_step(two_pi / 4 / (d_link->hopping.blocks * d_link->symbol_len()))
{
    d_costs.reserve(2 * std::ceil(widest_reach * two_pi / d_link->fft_len / d_step) + 3);
}

void offset_finder::turn_to(rx_frame& frame, double offset)
{
    const double change = offset - std::exchange(d_removed, offset);
    if (change == 0)
        return;
    for (int rx = 0; rx < d_link->rx_antennas; ++rx) {
        const auto samples = row(frame.samples, rx, d_link->frame_len);
        vector_math::rotate(samples, {}, 0, -change, samples);
    }
    frame.info.cfo += change * d_link->fft_len / two_pi;
}

double offset_finder::noise_at(double offset) const
{
    return std::max(d_nulls.at(offset).value, 1e-7 * d_nulls.mean()) / d_nulls.looks();
}

//! Of the nulls' estimate. The second factor is for the products of noise with noise.
double offset_finder::deviation(double valley) const
{
    const auto least = d_nulls.at(valley);
    return std::sqrt(noise_at(valley) / std::max(least.curvature, 1e-300) * d_nulls.mean() /
                     std::max(d_nulls.mean() - least.value, 1e-6 * d_nulls.mean()));
}

offset_finder::prior offset_finder::around_valley(double valley) const
{
    return {valley, 4 * deviation(valley), 0};
}

//! A frame sync is about twice as precise as the nulls.
offset_finder::prior offset_finder::around_sync() const
{
    const double valley = d_nulls.descend(0);
    const double reach = std::max(2 * deviation(valley), std::abs(valley));
    return {0, std::min(reach, sync_reach * two_pi / d_link->fft_len),
            2 * std::max(d_nulls.at(valley).curvature, 0.0)};
}

//! What nulls and pilots together leave unexplained at `offset` from the prior's centre.
double offset_finder::cost(const prior& known, double offset)
{
    d_pilots.fold(offset * d_link->symbol_len());
    return d_nulls.at(known.centre + offset).value - d_pilots.explained() +
           known.stiffness * offset * offset;
}

double offset_finder::polish(const prior& known, double offset)
{
    const double fine = d_step / 4;
    for (int round = 0; round < most_polishes; ++round) {
        const double move =
            vertex(cost(known, offset - fine), cost(known, offset), cost(known, offset + fine));
        offset += fine * move;
        if (std::abs(move) < 1)
            break;
    }
    return offset;
}

offset_finder::estimate offset_finder::refine(rx_frame& frame, const prior& known)
{
    turn_to(frame, known.centre);
    d_deframer.process(frame);
    d_pilots.load(frame.training);
    const double reach = std::min(widest_reach * two_pi / d_link->fft_len, known.reach);
    const int width = std::max(1, int(std::ceil(reach / d_step))), last = 2 * width;
    d_costs.clear();
    for (int index = 0; index <= last; ++index)
        d_costs.push_back(cost(known, (index - width) * d_step));

    // An offset can look like a delay of the channel, so several dips may be nearly as deep.
    const double energy = d_pilots.energy();
    const double deep_enough = std::ranges::min(d_costs) + 0.06 * energy;
    estimate best{known.centre, 0};
    double least = std::numeric_limits<double>::infinity();
    for (int index = 0; index <= last; ++index) {
        const double before = d_costs[std::max(index - 1, 0)], here = d_costs[index];
        const double after = d_costs[std::min(index + 1, last)];
        if (!(here <= std::min({before, after, deep_enough})))
            continue;
        const double between = index > 0 && index < last ? vertex(before, here, after) : 0;
        const double offset = polish(known, (index - width + between) * d_step);
        if (const double value = cost(known, offset); value < least) {
            least = value;
            best = {known.centre + offset, d_pilots.explained() / energy};
        }
    }
    return best;
}

//! Noise or an interferer can make a wrong valley the deepest. Only the right one fits the pilots.
double offset_finder::best_of_valleys(rx_frame& frame, double deepest, bool is_measured)
{
    estimate best = refine(frame, is_measured ? around_sync() : around_valley(deepest));
    const auto challenge = [&](const prior& known) {
        if (const auto other = refine(frame, known); other.fit > best.fit + winning_margin)
            best = other;
    };
    const double least = d_nulls.at(deepest).value;
    const auto is_ruled_out = [&](double offset) {
        return d_nulls.at(offset).value - least > ruling_out_evidence * noise_at(deepest);
    };
    if (is_measured) {
        const double distance = std::abs(std::remainder(deepest - best.offset, two_pi));
        if (distance > sync_reach * two_pi / d_link->fft_len && is_ruled_out(best.offset)) {
            // An interferer that misleads the nulls has also biased the frame sync.
            challenge({.centre = 0, .reach = two_pi, .stiffness = 0});
            challenge(around_valley(deepest));
        }
        return best.offset;
    }
    for (int tried = 1; tried < most_valleys; ++tried) {
        const auto valley = d_nulls.next_minimum();
        if (!valley || is_ruled_out(*valley))
            break;
        challenge(around_valley(*valley));
    }
    return best.offset;
}

void offset_finder::process(rx_frame& frame, bool is_measured)
{
    const layout& link = *d_link;
    const double spacing = two_pi / link.fft_len;
    d_removed = 0;
    d_nulls.measure(frame.samples);
    if (!(d_nulls.mean() > 0 && std::isfinite(d_nulls.mean() + frame.info.cfo)))
        return;

    double offset;
    if (link.hopping.method == cfo_method::adaptive)
        offset = d_descent.run(frame.samples);
    else {
        d_nulls.scan(-frame.info.cfo * spacing, link.sync.max_cfo * spacing);
        offset = d_nulls.next_minimum().value_or(0);
    }
    if (link.hopping.method == cfo_method::refined)
        offset = best_of_valleys(frame, offset, is_measured);
    turn_to(frame, offset);
    frame.info.noise = noise_at(offset);
}

} // namespace gr::mimopilot::kernel::hopping
