#include "bindings.h"

#include <pmt/pmt.h>

namespace gr::mimopilot::bindings {

// The pmt module passes vectors as lists, which costs more than decoding the frame.
void bind_vectors(py::module& module)
{
    module.def("to_u8vector", [](const py::bytes& bytes) {
        const std::string_view view = bytes;
        return pmt::init_u8vector(view.size(), reinterpret_cast<const std::uint8_t*>(view.data()));
    });
    module.def("bytes_of", [](const pmt::pmt_t& vector) {
        if (!vector || !pmt::is_uniform_vector(vector))
            throw py::value_error("the message holds no vector of numbers; is it a PDU?");
        std::size_t size = 0;
        const void* data = pmt::length(vector) ? pmt::uniform_vector_elements(vector, size) : "";
        return py::bytes(static_cast<const char*>(data), size);
    });
}

} // namespace gr::mimopilot::bindings
