#include "bindings.h"

#include <gnuradio/mimopilot/kernel/detector.h>

namespace gr::mimopilot::bindings {

void bind_detector(py::module& kernels)
{
    using kernel::detector;
    py::class_<detector>(kernels, "detector", "Separates the streams and gives soft bits")
        .def(from_link<detector>(), py::arg("link"))
        .def("process", &detector::process, py::arg("frame"), release_gil());
}

} // namespace gr::mimopilot::bindings
