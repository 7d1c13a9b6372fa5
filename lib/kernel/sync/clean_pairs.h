#pragma once

#include "kernel/sync/repetition.h"

#include <gnuradio/mimopilot/kernel/layout.h>

namespace gr::mimopilot::kernel {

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

} // namespace gr::mimopilot::kernel
