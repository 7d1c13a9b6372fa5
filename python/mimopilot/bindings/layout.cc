#include "bindings.h"

#include <gnuradio/mimopilot/kernel/layout_file.h>

namespace gr::mimopilot::bindings {

layout_ptr layout_of(const py::handle& link)
{
    if (!py::hasattr(link, "layout"))
        throw py::type_error("expected a Link, such as Link.preset(\"2x2\"), not " +
                             std::string(py::str(link.get_type().attr("__name__"))));
    return link.attr("layout").cast<std::shared_ptr<layout>>();
}

void bind_layout(py::module& kernels)
{
    using namespace kernel;
    py::enum_<code_rate>(kernels, "code_rate")
        .value("half", code_rate::half)
        .value("two_thirds", code_rate::two_thirds)
        .value("three_quarters", code_rate::three_quarters)
        .value("none", code_rate::none);
    py::enum_<estimator_kind>(kernels, "estimator_kind")
        .value("ls", estimator_kind::ls)
        .value("lmmse", estimator_kind::lmmse);
    py::enum_<detector_kind>(kernels, "detector_kind")
        .value("zf", detector_kind::zf)
        .value("lmmse", detector_kind::lmmse)
        .value("ml", detector_kind::ml);
    py::enum_<cfo_method>(kernels, "cfo_method")
        .value("refined", cfo_method::refined)
        .value("printed", cfo_method::printed)
        .value("adaptive", cfo_method::adaptive);
    py::enum_<tracker_kind>(kernels, "tracker_kind")
        .value("smoothed", tracker_kind::smoothed)
        .value("printed", tracker_kind::printed)
        .value("none", tracker_kind::none);
    py::class_<layout, std::shared_ptr<layout>>(kernels, "layout")
        .def(py::init([](const std::map<std::string, array<double>>& arrays) {
            std::map<std::string, std::vector<double>> rows;
            for (const auto& [key, values] : arrays)
                rows[key].assign(values.data(), values.data() + values.size());
            return make_layout(std::move(rows));
        }));
}

} // namespace gr::mimopilot::bindings
