#include "kernel/hopping/offset_finder.h"

#include <cmath>

namespace gr::mimopilot::kernel::hopping {
namespace {

// The log-likelihood ratio by which the nulls overrule the frame sync.
constexpr double overruling_evidence = 25;
// In subcarrier spacings. Further from the start, the pilots would drown in their neighbours.
constexpr double widest_reach = 0.25;

//! Where the parabola through three values a step apart is least, in steps from the middle one.
double vertex(double before, double middle, double after)
{
    const double curvature = before - 2 * middle + after;
    return curvature > 0 ? std::clamp((before - after) / (2 * curvature), -2.0, 2.0) : 0;
}

} // namespace

offset_finder::offset_finder(layout_ptr link)
    : d_link(std::move(link)), d_nulls(*d_link), d_descent(*d_link), d_deframer(d_link),
      d_pilots(*d_link, d_link->hopping.blocks)
{
    // The most that `refine` tries, as a symbol with its guard is at most twice the transform.
    d_costs.reserve(int(8 * widest_reach * d_link->hopping.blocks) + 3);
}

void offset_finder::remove(rx_frame& frame, double offset) const
{
    if (offset == 0)
        return;
    for (int rx = 0; rx < d_link->rx_antennas; ++rx) {
        const auto samples = row(frame.samples, rx, d_link->frame_len);
        vector_math::rotate(samples, {}, 0, -offset, samples);
    }
    frame.info.cfo += offset * d_link->fft_len / two_pi;
}

offset_finder::prior offset_finder::weigh(double from_nulls, double noise, bool is_measured) const
{
    const double widest = widest_reach * two_pi / d_link->fft_len;
    const auto least = d_nulls.at(from_nulls);
    const double curvature = std::max(least.curvature, 1e-300);
    // The second factor is for the products of noise with noise.
    const double deviation = std::sqrt(noise / curvature * d_nulls.mean() /
                                       std::max(d_nulls.mean() - least.value, 1e-300));
    const double distance = std::abs(std::remainder(from_nulls, two_pi));
    const bool is_overruled =
        distance > widest / 4 && d_nulls.at(0).value - least.value > overruling_evidence * noise;
    if (!is_measured || is_overruled)
        return {from_nulls, std::min(4 * deviation, widest), 0};
    // A frame sync is about twice as precise as the nulls.
    return {0, std::min(2 * deviation, widest), 2 * curvature};
}

//! Least squares over nulls and pilots together. Returns the offset from the prior's centre.
double offset_finder::refine(rx_frame& frame, const prior& known)
{
    d_deframer.process(frame);
    d_pilots.load(frame.training);
    const auto cost = [&](double offset) {
        d_pilots.fold(offset * d_link->symbol_len());
        return d_nulls.at(known.centre + offset).value - d_pilots.explained() +
               known.stiffness * offset * offset;
    };

    // Half a turn over the blocks: the pilots' main lobe is four such steps wide.
    const double step = std::numbers::pi / (d_link->hopping.blocks * d_link->symbol_len());
    const int width = std::max(1, int(std::ceil(known.reach / step)));
    d_costs.clear();
    for (int index = -width; index <= width; ++index)
        d_costs.push_back(cost(index * step));
    const int least = std::ranges::min_element(d_costs) - d_costs.begin();
    const auto beside = [&](int index) {
        return index >= 0 && index <= 2 * width ? d_costs[index] : cost((index - width) * step);
    };
    const double best =
        (least - width + vertex(beside(least - 1), d_costs[least], beside(least + 1))) * step;
    const double fine = step / 8;
    return best + fine * vertex(cost(best - fine), cost(best), cost(best + fine));
}

void offset_finder::process(rx_frame& frame, bool is_measured)
{
    const layout& link = *d_link;
    const double spacing = two_pi / link.fft_len;
    d_nulls.measure(frame.samples);
    const double from_nulls =
        link.hopping.method == cfo_method::adaptive
            ? d_descent.run(frame.samples)
            : d_nulls.minimum(-frame.info.cfo * spacing, link.sync.max_cfo * spacing);
    const double noise =
        std::max(d_nulls.at(from_nulls).value, 1e-7 * d_nulls.mean()) / d_nulls.looks();
    if (!(noise > 0 && std::isfinite(noise)))
        return;
    frame.info.noise = noise;

    if (link.hopping.method != cfo_method::refined)
        return remove(frame, from_nulls);
    const prior known = weigh(from_nulls, noise, is_measured);
    remove(frame, known.centre);
    remove(frame, refine(frame, known));
}

} // namespace gr::mimopilot::kernel::hopping
