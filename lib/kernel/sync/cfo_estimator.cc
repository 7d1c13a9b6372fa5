#include <gnuradio/mimopilot/kernel/cfo_estimator.h>

#include "kernel/hopping/offset_finder.h"
#include "kernel/sync/clean_pairs.h"
#include "kernel/sync/dc_offset.h"

namespace gr::mimopilot::kernel {
namespace {

using namespace vector_math;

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
