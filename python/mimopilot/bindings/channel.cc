#include "bindings.h"

#include <gnuradio/mimopilot/kernel/channel.h>

namespace gr::mimopilot::bindings {
namespace {

using kernel::channel;
using kernel::channel_truth;

//! The output for `samples` [tx, sample] and then `silence` zeros.
array<cf> process(channel& self, const array<cf>& samples, std::size_t silence)
{
    const auto& config = self.config();
    if (samples.ndim() != 2 || samples.shape(0) != config.tx_antennas())
        throw py::value_error("the samples must be [transmit antenna, sample]");
    const std::size_t count = samples.shape(1);
    array<cf> received({std::size_t(config.rx_antennas), count + silence});
    std::vector<const cf*> in;
    std::vector<cf*> out;
    for (int tx = 0; tx < config.tx_antennas(); ++tx)
        in.push_back(samples.data() + tx * count);
    for (int rx = 0; rx < config.rx_antennas; ++rx)
        out.push_back(received.mutable_data() + rx * (count + silence));
    {
        py::gil_scoped_release released;
        self.process(in, out, count);
        for (auto& antenna : out)
            antenna += count;
        self.process({}, out, silence);
    }
    return received;
}

py::list take_truths(channel& self)
{
    using namespace py::literals;
    const auto& config = self.config();
    py::list truths;
    for (channel_truth truth; self.next_truth(truth);) {
        const array<cf> taps({config.rx_antennas, config.tx_antennas(), config.taps},
                             truth.taps.data());
        truths.append(py::dict("frame"_a = truth.frame, "arrival"_a = truth.arrival,
                               "noise"_a = truth.noise, "taps"_a = taps,
                               "cfo"_a = to_array(truth.cfo), "phase"_a = to_array(truth.phase),
                               "delay"_a = to_array(truth.delay)));
    }
    return truths;
}

} // namespace

void bind_channel(py::module& kernels)
{
    py::class_<channel>(kernels, "channel", "See channel.h; `config` is simulation.config_text")
        .def(py::init([](const std::string& config, std::uint64_t seed) {
                 return std::make_unique<channel>(kernel::parse_channel_config(config), seed);
             }),
             py::arg("config"), py::arg("seed"))
        .def_property_readonly("latency", &channel::latency)
        .def_property_readonly("tail", &channel::tail)
        .def("begin_frame", &channel::begin_frame)
        .def("seek", &channel::seek, py::arg("frame"), py::arg("sample"))
        .def("set_cfo", &channel::set_cfo, py::arg("cfo"))
        .def("process", &process, py::arg("samples"), py::arg("silence") = 0)
        .def("take_truths", &take_truths);
}

} // namespace gr::mimopilot::bindings
