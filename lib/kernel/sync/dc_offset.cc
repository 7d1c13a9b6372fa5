#include "kernel/sync/dc_offset.h"

#include "kernel/sync/clean_pairs.h"

namespace gr::mimopilot::kernel {
namespace {

using namespace vector_math;

//! A guess at the offset.
struct reading {
    cd value;
    double precision = 0; //!< Inverse of its variance

    reading with(const reading& other) const
    {
        const double both = precision + other.precision;
        return {(value * precision + other.value * other.precision) / both, both};
    }
    bool stands_out() const { return power_of(value) * precision > 8; }
};

struct level {
    cd mean;
    double power; //!< About the mean
    int count;    //!< Samples that went into both

    //! For a signal of this spectral density about DC.
    reading read(double density) const { return {mean, count / std::max(density, 1e-25)}; }
};

//! Training is left out where it can be: its blocks may add up to a line of their own at DC.
level level_of(const layout& link, in samples)
{
    cd total;
    double energy = 0;
    int count = 0;
    const auto add = [&](int first, int end) {
        const auto part = moments_of(samples.subspan(first, end - first));
        total += part.sum;
        energy += part.energy;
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
    const cd mean = total / double(count);
    return {mean, energy / count - power_of(mean), count};
}

//! The signal's spectral density about DC, from how far the means of symbol-long parts stray.
double density_at_dc(const layout& link, in samples, cd mean)
{
    const int length = std::min(link.fft_len + link.cp_len, link.frame_len);
    const int parts = link.frame_len / length;
    double strayed = 0;
    for (int part = 0; part < parts; ++part)
        strayed +=
            power_of(cd(sum(samples.subspan(part * length, length))) / double(length) - mean);
    return strayed * length / std::max(1, parts - 1);
}

/*!
 * What fails to turn with the carrier between the sync field's periods. It is off only by noise,
 * but says nothing when the carrier turns by whole cycles.
 */
reading still_part(const layout& link, in samples, double offset, double noise)
{
    if (link.sync.probes.empty())
        return {};
    const clean_pairs clean(link, link.sync.probes.front());
    const auto [period, pairs] = clean.window;
    const cd turn = std::polar(1.0, offset * period), sensitivity = 1.0 - turn;
    if (power_of(sensitivity) < 1e-12)
        return {};
    const cd still = (cd(sum(samples.subspan(clean.first + period, pairs))) -
                      turn * cd(sum(samples.subspan(clean.first, pairs)))) /
                     double(pairs);
    return {still / sensitivity, power_of(sensitivity) * pairs / (2 * noise)};
}

} // namespace

cf dc_offset(const layout& link, in samples, double offset, double noise)
{
    const level frame = level_of(link, samples);
    const double flat = std::max(frame.power, 0.0) * link.fft_len / link.used_bins.size();
    const reading still = still_part(link, samples, offset, std::max({noise, 1e-7 * flat, 1e-25}));
    if (!frame.read(flat).with(still).stands_out())
        return {};
    // The carrier offset may have moved a strong tone, or a line of the preamble, onto DC.
    const double density = std::max(flat, density_at_dc(link, samples, frame.mean));
    const reading dc = frame.read(density).with(still);
    return dc.stands_out() ? cf(dc.value) : cf();
}

} // namespace gr::mimopilot::kernel
