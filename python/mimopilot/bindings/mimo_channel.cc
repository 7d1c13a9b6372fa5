#include "bindings.h"

#include <gnuradio/mimopilot/mimo_channel.h>

namespace gr::mimopilot::bindings {

void bind_mimo_channel(py::module& module)
{
    py::class_<mimo_channel, gr::block, gr::basic_block, mimo_channel::sptr>(module, "mimo_channel")
        .def(py::init([](const std::string& config, std::uint64_t seed) {
                 return mimo_channel::make(kernel::parse_channel_config(config), seed);
             }),
             py::arg("config"), py::arg("seed"))
        .def("set_snr_db", &mimo_channel::set_snr_db, release_gil())
        .def("set_cfo", &mimo_channel::set_cfo, release_gil())
        .def("set_linewidth_hz", &mimo_channel::set_linewidth_hz, release_gil());
}

} // namespace gr::mimopilot::bindings
