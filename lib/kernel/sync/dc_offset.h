#pragma once

#include "kernel/vector_math.h"

#include <gnuradio/mimopilot/kernel/layout.h>

namespace gr::mimopilot::kernel {

/*!
 * The DC offset in one antenna's frame, or zero where none stands out. `offset` is the carrier's,
 * in radians a sample, and `noise` a power per sample.
 */
cf dc_offset(const layout& link, vector_math::in samples, double offset, double noise);

} // namespace gr::mimopilot::kernel
