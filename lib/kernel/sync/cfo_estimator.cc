#include <gnuradio/mimopilot/kernel/cfo_estimator.h>

#include "kernel/hopping/offset_finder.h"
#include "kernel/sync/repetition.h"

namespace gr::mimopilot::kernel {
namespace {

using namespace vector_math;

//! The pairs of a probe that no earlier part of the frame reaches through the channel.
struct clean_pairs {
    clean_pairs(const layout& link, const sync_probe& probe)
    {
        const int guard = link.preamble.empty() ? link.training.guard_len : probe.offset;
        const int spare = std::max(0, guard - link.taps);
        first = probe.offset - spare;
        window = {.period = link.sync.period, .pairs = link.sync.period + spare};
    }
    int first;
    repetition_window window;
};

struct level {
    cd mean;
    double mean_variance; //!< Were the signal white
};

//! Training is left out where it can be: its blocks may add up to a line of their own at DC.
level level_of(const layout& link, in samples)
{
    cd total;
    double power = 0, count = 0;
    const auto add = [&](int first, int end) {
        const auto part = moments_of(samples.subspan(first, end - first));
        total += part.sum;
        power += part.energy;
        count += end - first;
    };
    int first = 0;
    if (!link.preamble.empty())
        for (const int start : link.training.starts) {
            if (start > first)
                add(first, start);
            first = start + link.training.guard_len + link.training.block_len;
        }
    add(first, link.frame_len);
    const cd mean = total / count;
    return {mean, std::max(1.25 * (power / count - power_of(mean)) / count, 1e-30)};
}

/*!
 * An antenna's DC offset, or zero where none stands out. The mean of the frame is off by the
 * signal's own mean. What fails to turn with the carrier between the periods is off only by
 * noise, but says nothing when the carrier turns by whole cycles. So the two are weighed.
 */
cf dc_offset(const layout& link, in samples, double offset, double noise)
{
    const auto [mean, mean_variance] = level_of(link, samples);
    if (link.sync.probes.empty())
        return power_of(mean) > 8 * mean_variance ? cf(mean) : cf();

    const clean_pairs clean(link, link.sync.probes.front());
    const auto [period, pairs] = clean.window;
    const cd turn = std::polar(1.0, offset * period), sensitivity = 1.0 - turn;
    const cd still = (cd(sum(samples.subspan(clean.first + period, pairs))) -
                      turn * cd(sum(samples.subspan(clean.first, pairs)))) /
                     double(pairs);
    const double still_variance = std::max(2 * noise / pairs, 1e-6 * mean_variance);

    const double precision = 1 / mean_variance + power_of(sensitivity) / still_variance;
    const cd dc =
        (mean / mean_variance + std::conj(sensitivity) * still / still_variance) / precision;
    return power_of(dc) * precision > 8 ? cf(dc) : cf();
}

//! The search sums over antennas, so noisy ones are turned down while it lasts.
void refine_by_hops(const layout& link, std::span<const repetition> antennas,
                    hopping::offset_finder& finder, rx_frame& frame)
{
    const antenna_weights weights(antennas);
    const auto apply_weights = [&](double exponent) {
        for (int antenna = 0; antenna < link.rx_antennas; ++antenna)
            if (const double weight = weights.of(antennas[antenna]); weight < 1) {
                const auto samples = row(frame.samples, antenna, link.frame_len);
                scale(samples, std::pow(weight, exponent), samples);
            }
    };
    apply_weights(0.5);
    finder.process(frame, true);
    apply_weights(-0.5);
}

} // namespace

cfo_estimator::cfo_estimator(layout_ptr link) : d_link(std::move(link))
{
    if (d_link->hops())
        d_hopping = std::make_unique<hopping::offset_finder>(d_link);
}

cfo_estimator::~cfo_estimator() = default;

void cfo_estimator::process(rx_frame& frame)
{
    const layout& link = *d_link;
    std::vector<repetition> antennas(link.rx_antennas);
    double pairs = 0;
    for (const auto& probe : link.sync.probes) {
        const clean_pairs clean(link, probe);
        for (int antenna = 0; antenna < link.rx_antennas; ++antenna) {
            const auto samples = row(frame.samples, antenna, link.frame_len);
            antennas[antenna] += measure_repetition(&samples[clean.first], clean.window);
            pairs += clean.window.pairs - 1;
        }
    }
    double offset = two_pi * frame.info.cfo / link.fft_len;
    if (pairs > 0) {
        offset = antenna_weights(antennas).sum().offset_near(offset, link.sync.period);
        frame.info.cfo = offset * link.fft_len / two_pi;
        repetition all;
        for (const auto& antenna : antennas)
            all += antenna;
        frame.info.noise = std::max({all.noise(), 1e-7 * all.energy, 0.0}) / pairs;
    }

    for (int antenna = 0; antenna < link.rx_antennas; ++antenna) {
        const auto samples = row(frame.samples, antenna, link.frame_len);
        rotate(samples, dc_offset(link, samples, offset, frame.info.noise), 0, -offset, samples);
    }
    if (d_hopping)
        refine_by_hops(link, antennas, *d_hopping, frame);
}

void cfo_estimator::search(rx_frame& frame)
{
    if (!d_hopping)
        return process(frame);
    correct(frame);
    d_hopping->process(frame, false);
}

void cfo_estimator::correct(rx_frame& frame) const
{
    for (int antenna = 0; antenna < d_link->rx_antennas; ++antenna) {
        const auto samples = row(frame.samples, antenna, d_link->frame_len);
        rotate(samples, {}, 0, -two_pi * frame.info.cfo / d_link->fft_len, samples);
    }
}

} // namespace gr::mimopilot::kernel
