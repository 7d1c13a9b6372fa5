#include "bindings.h"

#include <gnuradio/mimopilot/cfo_estimator.h>
#include <gnuradio/mimopilot/channel_estimator.h>
#include <gnuradio/mimopilot/deframer.h>
#include <gnuradio/mimopilot/detector.h>
#include <gnuradio/mimopilot/frame_decoder.h>
#include <gnuradio/mimopilot/frame_encoder.h>
#include <gnuradio/mimopilot/frame_sync.h>
#include <gnuradio/mimopilot/framer.h>
#include <gnuradio/mimopilot/phase_tracker.h>
#include <gnuradio/mimopilot/receiver.h>
#include <gnuradio/mimopilot/training_inserter.h>
#include <gnuradio/mimopilot/transmitter.h>

namespace gr::mimopilot::bindings {
namespace {

template <typename Block, typename... Args>
auto made_from_link(std::shared_ptr<Block> (*make)(layout_ptr, Args...))
{
    return py::init(
        [make](const py::object& link, Args... args) { return make(layout_of(link), args...); });
}

template <typename Block, typename... Options>
void bind_block(py::module& module, const char* name, const char* doc, Options... options)
{
    py::class_<Block, gr::block, gr::basic_block, std::shared_ptr<Block>> block(module, name, doc);
    block.def(made_from_link(&Block::make), py::arg("link"), options...);
    // Lambdas, because these are members of bases that Python does not know.
    if constexpr (std::is_base_of_v<pdu_input, Block>) {
        block.def("frames_sent", [](const Block& self) { return self.frames_sent(); });
        block.def("refused", [](const Block& self) { return self.refused(); });
        block.def("queued", [](const Block& self) { return self.queued(); });
    }
    if constexpr (std::is_base_of_v<antenna_input, Block>) {
        block.def("lost_samples", [](const Block& self) { return self.lost_samples(); });
        block.def("gaps", [](const Block& self) { return self.gaps(); });
    }
}

} // namespace

void bind_blocks(py::module& module)
{
    const auto user = py::arg("user") = 0, lead = py::arg("lead") = 0, gap = py::arg("gap") = 0;
    bind_block<transmitter>(module, "transmitter",
                            "Message input `pdus`; a complex output for each of the user's "
                            "antennas, with `lead` zeros before each frame and `gap` after it.",
                            user, lead, gap);
    bind_block<frame_encoder>(module, "frame_encoder", "pdus -> symbols", user);
    bind_block<training_inserter>(module, "training_inserter", "symbols -> spectra", user);
    bind_block<framer>(module, "framer", "spectra -> antennas", user, lead, gap);

    bind_block<receiver>(module, "receiver",
                         "A complex input for each antenna; message outputs `pdus` and `frames`; "
                         "optional outputs csi and symbols.",
                         py::arg("threads") = 0);
    bind_block<frame_sync>(module, "frame_sync", "antennas -> samples");
    bind_block<cfo_estimator>(module, "cfo_estimator", "samples -> samples");
    bind_block<deframer>(module, "deframer", "samples -> training, grid");
    bind_block<channel_estimator>(module, "channel_estimator", "training -> cir");
    bind_block<phase_tracker>(module, "phase_tracker", "cir, training, grid -> metrics, csi");
    bind_block<detector>(module, "detector", "metrics, csi, grid -> metrics, llrs, symbols");
    bind_block<frame_decoder>(module, "frame_decoder", "metrics, llrs -> pdus, frames");
    module.def("backlog", &backlog, py::arg("source"), py::arg("port"));
}

} // namespace gr::mimopilot::bindings
