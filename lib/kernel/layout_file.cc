#include <gnuradio/mimopilot/kernel/correlator_plan.h>
#include <gnuradio/mimopilot/kernel/layout_file.h>

#include "kernel/number_table.h"

#include <zlib.h>

#include <fstream>
#include <sstream>
#include <stdexcept>

namespace gr::mimopilot::kernel {
namespace {

//! Reads the entries of one section of the tables that `link/tables.py` makes.
struct table_reader {
    const number_table& table;
    std::string prefix;

    template <typename T>
    void operator()(const char* name, T& value) const
    {
        const auto key = prefix + name;
        if constexpr (std::is_same_v<T, std::vector<cf>>)
            value = table.complexes(key);
        else if constexpr (std::is_same_v<T, std::vector<int>>)
            value = table.wholes(key);
        else if constexpr (std::is_floating_point_v<T>)
            value = table.real(key);
        else if constexpr (std::is_integral_v<T> || std::is_enum_v<T>)
            value = static_cast<T>(table.whole(key));
        else
            value.assign(table.all(key).begin(), table.all(key).end());
    }
    bool has(const std::string& name) const { return table.has(prefix + name); }
    table_reader section(const std::string& name) const { return {table, prefix + name + "."}; }
};

sync_layout read_sync(const table_reader& read)
{
    sync_layout sync;
    read("length", sync.length);
    read("period", sync.period);
    read("max_cfo", sync.max_cfo);
    for (int index = 0; read.has("probes." + std::to_string(index) + ".offset"); ++index) {
        const auto read_probe = read.section("probes." + std::to_string(index));
        auto& probe = sync.probes.emplace_back();
        read_probe("offset", probe.offset);
        read_probe("period", probe.period);
        read_probe("copies", probe.copies);
    }
    return sync;
}

training_layout read_training(const table_reader& read)
{
    training_layout training;
    read("block_len", training.block_len);
    read("guard_len", training.guard_len);
    read("starts", training.starts);
    read("blocks", training.blocks);
    read("centre", training.centre);
    return training;
}

data_layout read_data(const table_reader& read)
{
    data_layout data;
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

hopping_layout read_hopping(const table_reader& read)
{
    hopping_layout hopping;
    read("blocks", hopping.blocks);
    read("nulls", hopping.nulls);
    read("null_bins", hopping.null_bins);
    read("revisit", hopping.revisit);
    read("marker_symbols", hopping.marker_symbols);
    read("method", hopping.method);
    read("tracker", hopping.tracker);
    return hopping;
}

coding_layout read_coding(const table_reader& read)
{
    coding_layout coding;
    read("payload_bytes", coding.payload_bytes);
    read("bits_per_tone", coding.bits_per_tone);
    read("rate", coding.rate);
    read("alamouti", coding.alamouti);
    return coding;
}

std::shared_ptr<correlator_plan> read_correlator(const table_reader& read)
{
    auto plan = std::make_shared<correlator_plan>();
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

std::shared_ptr<layout> read_layout(const number_table& table)
{
    const table_reader read{table, ""};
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
    if (read.has("hopping.blocks"))
        link->hopping = read_hopping(read.section("hopping"));
    link->coding = read_coding(read.section("coding"));
    return link;
}

} // namespace

std::shared_ptr<layout> make_layout(number_table::rows rows)
{
    return read_layout({std::move(rows), "layout"});
}

std::shared_ptr<layout> parse_layout(const std::string& text)
{
    return read_layout({text, "layout"});
}

std::shared_ptr<layout> load_layout(const std::string& path)
{
    std::ifstream file(path);
    std::string heading;
    std::ostringstream rest;
    std::getline(file, heading);
    rest << file.rdbuf();
    const auto text = rest.str();
    const auto crc = crc32_z(0, reinterpret_cast<const Bytef*>(text.data()), text.size());
    if (heading != "mimopilot-layout 1 " + std::to_string(crc))
        throw std::invalid_argument(path + " is missing, damaged or from another release; "
                                           "write it with Link.save_layout");
    return parse_layout(text);
}

} // namespace gr::mimopilot::kernel
