#pragma once

#include "planes.h"

#include <gnuradio/mimopilot/kernel/channel_config.h>

namespace gr::mimopilot::kernel::simulation {

inline void apply_mixer(const mixer_config& mixer, planes samples, int count)
{
    const cf image = mixer.image, dc = mixer.dc;
    if (image == 0.f && dc == 0.f)
        return;
    for (int n = 0; n < count; ++n) {
        const cf mixed = samples[n] + image * std::conj(samples[n]) + dc;
        samples.re[n] = mixed.real();
        samples.im[n] = mixed.imag();
    }
}

} // namespace gr::mimopilot::kernel::simulation
