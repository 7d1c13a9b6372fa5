#include "bindings.h"

#include <gnuradio/mimopilot/kernel/cfo_estimator.h>
#include <gnuradio/mimopilot/kernel/channel_estimator.h>
#include <gnuradio/mimopilot/kernel/deframer.h>
#include <gnuradio/mimopilot/kernel/demodulator.h>
#include <gnuradio/mimopilot/kernel/frame_sync.h>
#include <gnuradio/mimopilot/kernel/phase_tracker.h>
#include <gnuradio/mimopilot/kernel/receiver.h>

namespace gr::mimopilot::bindings {
namespace {

using namespace kernel;

//! A kernel together with its link's tables, against which Python's arguments are checked.
template <typename Kernel>
struct checked : Kernel {
    explicit checked(const py::object& link) : Kernel(layout_of(link)), link(layout_of(link)) {}
    layout_ptr link;
};

template <typename Kernel>
auto kernel_class(py::module& kernels, const char* name)
{
    return py::class_<checked<Kernel>>(kernels, name)
        .def(py::init<const py::object&>(), py::arg("link"));
}

//! Binds a method that works on a frame.
template <typename Kernel, typename Method>
auto on_frame(Method Kernel::* method)
{
    return [method](checked<Kernel>& self, rx_frame& frame) -> decltype(auto) {
        if (!frame.fits(*self.link))
            throw py::value_error("the frame was made for another link; use rx_frame(link)");
        const py::gil_scoped_release unlocked;
        return (self.*method)(frame);
    };
}

template <typename Kernel>
auto stage_class(py::module& kernels, const char* name)
{
    return kernel_class<Kernel>(kernels, name).def("process", on_frame(&Kernel::process));
}

template <typename Kernel>
auto stream_class(py::module& kernels, const char* name)
{
    const auto push = [](checked<Kernel>& self, const array<cf>& samples, py::ssize_t first) {
        if (samples.ndim() != 2 || samples.shape(0) != self.link->rx_antennas || first < 0 ||
            first > samples.shape(1))
            throw py::value_error("samples must be [rx antenna, sample], with `first` among them");
        std::vector<const cf*> antennas;
        for (int antenna = 0; antenna < self.link->rx_antennas; ++antenna)
            antennas.push_back(samples.data() + antenna * samples.shape(1) + first);
        const std::size_t count = samples.shape(1) - first;
        const py::gil_scoped_release unlocked;
        return self.push(antennas, count);
    };
    return kernel_class<Kernel>(kernels, name)
        .def("push", push, py::arg("samples"), py::arg("first") = 0)
        .def("finish", &Kernel::finish)
        .def("skip", &Kernel::skip, py::arg("lost"));
}

void bind_report(py::module& kernels)
{
    const auto copy_of = [](auto frame_report::* member) {
        return [member](const frame_report& report) { return to_array(report.*member); };
    };
    py::class_<frame_report>(kernels, "frame_report")
        .def_readonly("start", &frame_report::start)
        .def_readonly("snr_db", &frame_report::snr_db)
        .def_readonly("noise", &frame_report::noise)
        .def_property_readonly("cfo", copy_of(&frame_report::cfo))
        .def_property_readonly("clock_ppm", copy_of(&frame_report::clock_ppm))
        .def_property_readonly("evm", copy_of(&frame_report::evm))
        .def_property_readonly("cir", copy_of(&frame_report::cir))
        .def_property_readonly("csi", copy_of(&frame_report::csi));
}

} // namespace

void bind_receive(py::module& kernels)
{
    constexpr auto borrowed = py::return_value_policy::reference_internal;
    bind_report(kernels);
    stream_class<frame_sync>(kernels, "frame_sync").def("next", on_frame(&frame_sync::next));
    stage_class<cfo_estimator>(kernels, "cfo_estimator")
        .def("search", on_frame(&cfo_estimator::search))
        .def("correct", on_frame(&cfo_estimator::correct));
    stage_class<deframer>(kernels, "deframer");
    stage_class<channel_estimator>(kernels, "channel_estimator")
        .def("process_as_received", on_frame(&channel_estimator::process_as_received))
        .def("assume_noise", &channel_estimator::assume_noise, py::arg("power"))
        .def("assume_profile", [](checked<channel_estimator>& self, const array<float>& powers) {
            self.assume_profile(span_of(powers));
        });
    stage_class<phase_tracker>(kernels, "phase_tracker")
        .def("hold", on_frame(&phase_tracker::hold));
    stage_class<demodulator>(kernels, "demodulator")
        .def("process_at_known_cfo", on_frame(&demodulator::process_at_known_cfo))
        .def("process_at_known_channel", on_frame(&demodulator::process_at_known_channel));
    kernel_class<reporter>(kernels, "reporter")
        .def("measure", on_frame(&reporter::measure), borrowed);
    stream_class<receiver>(kernels, "receiver")
        .def("next", &receiver::next, release_gil())
        .def("frame", &receiver::frame, borrowed)
        .def("report", &receiver::report, borrowed);
}

} // namespace gr::mimopilot::bindings
