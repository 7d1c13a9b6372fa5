#include "bindings.h"

#include <gnuradio/mimopilot/kernel/rx_frame.h>

namespace gr::mimopilot::bindings {
namespace {

using kernel::rx_frame;

//! A getter for a flat, writable NumPy view of a buffer, with `Item` as its element type.
template <typename Item, typename T>
auto view(kernel::buffer<T> rx_frame::* member)
{
    return [member](const py::object& self) {
        auto& values = self.cast<rx_frame&>().*member;
        return array<Item>(values.size() * sizeof(T) / sizeof(Item),
                           reinterpret_cast<Item*>(values.data()), self);
    };
}

} // namespace

void bind_rx_frame(py::module& kernels)
{
    using namespace kernel;
    py::class_<frame_info>(kernels, "frame_info")
        .def_readwrite("start", &frame_info::start)
        .def_readwrite("cfo", &frame_info::cfo)
        .def_readwrite("noise", &frame_info::noise)
        .def_readwrite("gain", &frame_info::gain);
    py::class_<decoded_payload>(kernels, "decoded_payload")
        .def_readonly("crc_ok", &decoded_payload::crc_ok)
        .def_readonly("sequence", &decoded_payload::sequence)
        .def_readonly("length", &decoded_payload::length)
        .def_property_readonly("bytes", [](const decoded_payload& payload) {
            return py::bytes(reinterpret_cast<const char*>(payload.bytes.data()),
                             payload.bytes.size());
        });
    py::class_<rx_frame>(kernels, "rx_frame", "Flat views of one frame's buffers; see rx_frame.h")
        .def(py::init([](const py::object& link) { return rx_frame(*layout_of(link)); }),
             py::arg("link"))
        .def_readwrite("info", &rx_frame::info)
        .def_property_readonly("samples", view<cf>(&rx_frame::samples))
        .def_property_readonly("training", view<cf>(&rx_frame::training))
        .def_property_readonly("grid", view<cf>(&rx_frame::grid))
        .def_property_readonly("cir", view<cf>(&rx_frame::cir))
        .def_property_readonly("csi", view<cf>(&rx_frame::csi))
        .def_property_readonly("noise", view<float>(&rx_frame::noise))
        .def_property_readonly("rotations", view<float>(&rx_frame::rotations))
        .def_property_readonly("drift", view<float>(&rx_frame::drift))
        .def_property_readonly("equalised", view<cf>(&rx_frame::equalised))
        .def_property_readonly("llrs", view<std::int8_t>(&rx_frame::llrs))
        .def_property_readonly("evm", view<float>(&rx_frame::evm))
        .def_readonly("payloads", &rx_frame::payloads);
}

} // namespace gr::mimopilot::bindings
