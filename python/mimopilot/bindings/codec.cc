#include "bindings.h"

#include <gnuradio/mimopilot/kernel/frame_decoder.h>
#include <gnuradio/mimopilot/kernel/transmitter.h>

namespace gr::mimopilot::bindings {
namespace {

using namespace kernel;

std::span<const std::uint8_t> bytes_of(std::string_view payload)
{
    return {reinterpret_cast<const std::uint8_t*>(payload.data()), payload.size()};
}

//! Runs a stage whose last argument is one flat output.
template <typename Kernel, typename... Inputs>
array<cf> flat_output(Kernel& stage, Inputs... inputs)
{
    array<cf> output(stage.output_size());
    const std::span values(output.mutable_data(), stage.output_size());
    {
        const py::gil_scoped_release released;
        stage.process(inputs..., values);
    }
    return output;
}

//! Runs a stage whose last argument is a pointer for each antenna, into [antenna, sample].
template <typename Kernel, typename... Inputs>
array<cf> antenna_output(Kernel& stage, Inputs... inputs)
{
    array<cf> output({std::size_t(stage.antennas()), stage.output_size()});
    std::vector<cf*> antennas;
    for (int antenna = 0; antenna < stage.antennas(); ++antenna)
        antennas.push_back(output.mutable_data(antenna));
    {
        const py::gil_scoped_release released;
        stage.process(inputs..., antennas);
    }
    return output;
}

template <typename Kernel>
auto transmit_stage(py::module& kernels, const char* name)
{
    return py::class_<Kernel>(kernels, name)
        .def(from_link<Kernel, int>(), py::arg("link"), py::arg("user") = 0)
        .def("output_size", &Kernel::output_size);
}

} // namespace

void bind_codec(py::module& kernels)
{
    transmit_stage<frame_encoder>(kernels, "frame_encoder")
        .def(
            "process",
            [](frame_encoder& self, const py::bytes& payload, int sequence) {
                return flat_output(self, bytes_of(payload), sequence);
            },
            py::arg("payload"), py::arg("sequence") = 0);
    transmit_stage<training_inserter>(kernels, "training_inserter")
        .def("input_size", &training_inserter::input_size)
        .def(
            "process",
            [](training_inserter& self, const array<cf>& symbols) {
                return flat_output(self, span_of(symbols));
            },
            py::arg("symbols"));
    transmit_stage<framer>(kernels, "framer")
        .def("input_size", &framer::input_size)
        .def(
            "process",
            [](framer& self, const array<cf>& grid) { return antenna_output(self, span_of(grid)); },
            py::arg("grid"));
    transmit_stage<transmitter>(kernels, "transmitter")
        .def(
            "process",
            [](transmitter& self, const py::bytes& payload, int sequence) {
                return antenna_output(self, bytes_of(payload), sequence);
            },
            py::arg("payload"), py::arg("sequence") = 0);
    py::class_<frame_decoder>(kernels, "frame_decoder")
        .def(from_link<frame_decoder>(), py::arg("link"))
        .def("process", &frame_decoder::process, py::arg("frame"), release_gil());
}

} // namespace gr::mimopilot::bindings
