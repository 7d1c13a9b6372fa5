#include "kernel/hopping/block_tracker.h"

#include <cmath>

namespace gr::mimopilot::kernel::hopping {
namespace {

// Of the carrier offset that the CFO estimator may have left, in subcarrier spacings.
constexpr double offset_deviation = 0.02;
constexpr int most_passes = 3;

float mean_noise(const rx_frame& frame)
{
    return std::reduce(frame.noise.begin(), frame.noise.end()) / frame.noise.size();
}

} // namespace

block_tracker::block_tracker(layout_ptr link)
    : d_link(std::move(link)), d_to_csi(*d_link), d_pilots(*d_link), d_residual(*d_link),
      d_observations(d_link->data.symbols), d_smoother(d_observations.size())
{
}

void block_tracker::hold(rx_frame& frame)
{
    d_to_csi(frame.cir, frame.csi);
    std::ranges::fill(frame.noise, frame.info.noise);
    std::ranges::fill(frame.rotations, symbol_rotation{});
    std::ranges::fill(frame.drift, user_drift{});
}

void block_tracker::follow_each_symbol(rx_frame& frame)
{
    d_pilots.match(frame, 0);
    for (int symbol = 0; symbol < d_link->data.symbols; ++symbol) {
        const float phase = std::arg(d_pilots.symbol_sum(symbol));
        frame.rotations[symbol] = {.phase = std::isfinite(phase) ? phase : 0};
    }
}

void block_tracker::follow_smoothly(rx_frame& frame)
{
    const layout& link = *d_link;
    const double clock = d_pilots.match(frame, 0), spacing = two_pi / link.fft_len;
    d_pilots.observe(d_observations);
    const double rate = d_smoother.fit(d_observations, offset_deviation * spacing);
    const auto phases = d_smoother.phases();
    for (int symbol = 0; symbol < link.data.symbols; ++symbol) {
        const double drift = clock * (d_pilots.time(symbol) - link.training.centre);
        frame.rotations[symbol] = {float(phases[symbol] - two_pi * int(phases[symbol] / two_pi)),
                                   float(spacing * drift)};
    }

    const int middle = link.hopping.blocks / 2;
    const double at_centre = phases[middle] - rate * (d_pilots.time(middle) - link.training.centre);
    frame.drift[0] = {.cfo = float(rate / spacing),
                      .clock_ppm = float(clock * 1e6),
                      .phase = float(std::remainder(at_centre, two_pi))};
}

void block_tracker::process(rx_frame& frame, tracker_kind kind)
{
    // The estimate may come from a user's own block, and one NaN would spread over the frame.
    vector_math::copy_clean(frame.cir, 1, 1e15f, frame.cir);
    hold(frame);
    if (kind == tracker_kind::none || !(mean_noise(frame) > 1e-30f))
        d_residual.measure(frame);
    if (kind == tracker_kind::none)
        return;

    // The noise sets how the pilots are weighed, and shows only once they are followed.
    for (int pass = 0; pass < most_passes; ++pass) {
        const float assumed = std::ranges::max(frame.noise);
        kind == tracker_kind::printed ? follow_each_symbol(frame) : follow_smoothly(frame);
        d_residual.measure(frame);
        if (const float found = std::ranges::max(frame.noise);
            found < 4 * assumed && assumed < 2 * found)
            break;
    }
}

} // namespace gr::mimopilot::kernel::hopping
