#include "bindings.h"

#include <gnuradio/mimopilot/kernel/correlator_plan.h>
#include <gnuradio/mimopilot/kernel/training_correlator.h>

namespace gr::mimopilot::bindings {

void bind_correlator(py::module& kernels)
{
    using namespace kernel;
    py::enum_<correlator_kind>(kernels, "correlator_kind")
        .value("general", correlator_kind::general)
        .value("direct", correlator_kind::direct)
        .value("one_fft", correlator_kind::one_fft)
        .value("alamouti", correlator_kind::alamouti)
        .value("golay_fft", correlator_kind::alamouti)
        .value("golay_recursion", correlator_kind::golay_recursion)
        .value("golay_egc_fgc", correlator_kind::golay_egc_fgc)
        .value("golay_fgc", correlator_kind::golay_fgc);

    py::class_<training_correlator>(kernels, "training_correlator")
        .def(from_link<training_correlator>(), py::arg("link"))
        .def(
            "process",
            [](training_correlator& self, const array<cf>& received) {
                const std::size_t count = received.size() / self.input_size();
                array<cf> matched({count, self.output_size()});
                const std::span out(matched.mutable_data(), matched.size());
                const auto in = span_of(received);
                {
                    const py::gil_scoped_release released;
                    self.process(in, out);
                }
                return matched;
            },
            py::arg("received"), "Sᴴr [input, (tx, tap)] of spectra [input, block, bin]");
}

} // namespace gr::mimopilot::bindings
