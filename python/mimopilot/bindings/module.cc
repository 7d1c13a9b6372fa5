#include "bindings.h"

#include <gnuradio/mimopilot/kernel/vector_targets.h>

namespace gr::mimopilot::bindings {

void bind_codec(py::module& kernels);
void bind_blocks(py::module& module);
void bind_correlator(py::module& kernels);
void bind_layout(py::module& kernels);
void bind_receive(py::module& kernels);
void bind_rx_frame(py::module& kernels);
void bind_vectors(py::module& module);
void bind_channel(py::module& kernels);
void bind_mimo_channel(py::module& module);
void bind_detector(py::module& kernels);

PYBIND11_MODULE(_native, module)
{
    // Registers the base classes of our blocks.
    py::module::import("gnuradio.gr");

    auto kernels = module.def_submodule("kernel", "Signal processing, free of the scheduler");
    kernels.def("vector_targets", &kernel::vector_targets);
    kernels.def("use_vector_target", &kernel::use_vector_target, py::arg("name"));
    bind_vectors(module);
    bind_layout(kernels);
    bind_rx_frame(kernels);
    bind_receive(kernels);
    bind_channel(kernels);
    bind_mimo_channel(module);
    bind_detector(kernels);
    bind_codec(kernels);
    bind_correlator(kernels);
    bind_blocks(module);
}

} // namespace gr::mimopilot::bindings
