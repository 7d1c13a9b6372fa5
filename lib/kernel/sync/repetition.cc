#include "kernel/sync/repetition.h"

namespace gr::mimopilot::kernel {

repetition measure_repetition(const cf* x, repetition_window window)
{
    using namespace vector_math;
    const in first(x, window.pairs), second(x + window.period, window.pairs);
    const moments a = moments_of(first), b = moments_of(second);
    const double pairs = window.pairs;
    return {cd(dot(first, second)) - std::conj(cd(a.sum)) * cd(b.sum) / pairs,
            (double(a.energy) + b.energy - (power_of(cd(a.sum)) + power_of(cd(b.sum))) / pairs) /
                2};
}

antenna_weights::antenna_weights(std::span<const repetition> antennas) : d_antennas(antennas)
{
    const auto& clearest = *std::ranges::max_element(antennas, {}, &repetition::coefficient);
    // Above 20 dB, what does not repeat is as likely the signal's own distortion.
    d_tolerated_noise = 3 * std::max(clearest.noise(), 0.01 * clearest.energy);
}

double antenna_weights::of(const repetition& antenna) const
{
    const double noise = antenna.noise();
    return noise > d_tolerated_noise && d_tolerated_noise > 0 ? d_tolerated_noise / noise : 1;
}

repetition antenna_weights::sum() const
{
    repetition total;
    for (const auto& antenna : d_antennas)
        total += antenna * of(antenna);
    return total;
}

} // namespace gr::mimopilot::kernel
