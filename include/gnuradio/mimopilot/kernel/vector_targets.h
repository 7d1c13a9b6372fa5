#pragma once

#include <gnuradio/mimopilot/api.h>

#include <string>
#include <vector>

namespace gr::mimopilot::kernel {

//! The instruction sets that this build has and this processor runs, best first.
MIMOPILOT_API std::vector<std::string> vector_targets();

//! Restricts all kernels to one of them, for tests and benchmarks. An empty name lifts that.
MIMOPILOT_API void use_vector_target(const std::string& name);

} // namespace gr::mimopilot::kernel
