#include "bindings.h"

#include <gnuradio/mimopilot/kernel/correlator_plan.h>

namespace gr::mimopilot::bindings {
namespace {

//! Reads the entries of one of the dictionaries that `link/tables.py` makes.
struct table_reader {
    py::dict table;

    template <typename T>
    void operator()(const char* key, T& value) const
    {
        value = table[key].cast<T>();
    }
    template <typename T>
    void operator()(const char* key, std::vector<T>& values) const
    {
        const auto source = table[key].cast<array<T>>();
        values.assign(source.data(), source.data() + source.size());
    }
    table_reader section(const char* key) const { return {table[key]}; }
};

kernel::sync_layout read_sync(const table_reader& read)
{
    kernel::sync_layout sync;
    read("length", sync.length);
    read("period", sync.period);
    read("max_cfo", sync.max_cfo);
    for (const auto entry : read.table["probes"]) {
        const table_reader read_probe{entry.cast<py::dict>()};
        auto& probe = sync.probes.emplace_back();
        read_probe("offset", probe.offset);
        read_probe("period", probe.period);
        read_probe("copies", probe.copies);
    }
    return sync;
}

kernel::training_layout read_training(const table_reader& read)
{
    kernel::training_layout training;
    read("block_len", training.block_len);
    read("guard_len", training.guard_len);
    read("starts", training.starts);
    read("blocks", training.blocks);
    read("centre", training.centre);
    return training;
}

kernel::data_layout read_data(const table_reader& read)
{
    kernel::data_layout data;
    read("symbols", data.symbols);
    read("start", data.start);
    read("data_tones", data.data_tones);
    read("pilot_tones", data.pilot_tones);
    read("data_bins", data.data_bins);
    read("pilot_bins", data.pilot_bins);
    read("pilots", data.pilots);
    read("amplitude", data.amplitude);
    return data;
}

kernel::hopping_layout read_hopping(const table_reader& read)
{
    kernel::hopping_layout hopping;
    read("blocks", hopping.blocks);
    read("nulls", hopping.nulls);
    read("null_bins", hopping.null_bins);
    read("revisit", hopping.revisit);
    read("marker_symbols", hopping.marker_symbols);
    read("method", hopping.method);
    read("tracker", hopping.tracker);
    return hopping;
}

kernel::coding_layout read_coding(const table_reader& read)
{
    kernel::coding_layout coding;
    read("payload_bytes", coding.payload_bytes);
    read("bits_per_tone", coding.bits_per_tone);
    read("rate", coding.rate);
    read("alamouti", coding.alamouti);
    return coding;
}

std::shared_ptr<kernel::correlator_plan> read_correlator(const table_reader& read)
{
    auto plan = std::make_shared<kernel::correlator_plan>();
    read("kind", plan->kind);
    read("parts", plan->parts);
    read("code", plan->code);
    read("columns", plan->columns);
    read("roots", plan->roots);
    read("delays", plan->delays);
    read("gains", plan->gains);
    read("spectra", plan->spectra);
    read("stage_delays", plan->stage_delays);
    read("stage_weights", plan->stage_weights);
    return plan;
}

std::shared_ptr<layout> read_layout(const py::dict& tables)
{
    const table_reader read{tables};
    auto link = std::make_shared<layout>();
    read("fft_len", link->fft_len);
    read("cp_len", link->cp_len);
    read("zero_padded", link->zero_padded);
    read("taps", link->taps);
    read("rx_antennas", link->rx_antennas);
    read("user_antennas", link->user_antennas);
    read("used_bins", link->used_bins);
    read("sample_rate", link->sample_rate);
    read("frame_len", link->frame_len);
    read("preamble", link->preamble);
    read("estimator", link->estimator);
    read("detector", link->detector);
    read("retries", link->retries);
    link->correlator = read_correlator(read.section("correlator"));
    link->sync = read_sync(read.section("sync"));
    link->training = read_training(read.section("training"));
    link->data = read_data(read.section("data"));
    if (!tables["hopping"].is_none())
        link->hopping = read_hopping(read.section("hopping"));
    link->coding = read_coding(read.section("coding"));
    return link;
}

} // namespace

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
    py::class_<layout, std::shared_ptr<layout>>(kernels, "layout").def(py::init(&read_layout));
}

} // namespace gr::mimopilot::bindings
