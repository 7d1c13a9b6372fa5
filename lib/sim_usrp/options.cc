#include "options.h"

#include <uhd/exception.hpp>

#include <charconv>
#include <fstream>
#include <sstream>

namespace gr::mimopilot::sim {
namespace {

[[noreturn]] void refuse(const std::string& key, const std::string& value, const std::string& fix)
{
    throw uhd::value_error(key + "=" + value + " cannot be simulated; use " + fix);
}

template <typename T>
T parse(const std::string& key, const std::string& text, T low, T high)
{
    T value{};
    const char* end = text.data() + text.size();
    const auto result = std::from_chars(text.data(), end, value);
    if (result.ec != std::errc() || result.ptr != end || !(value >= low && value <= high)) {
        std::ostringstream range;
        range << "a number from " << low << " to " << high;
        refuse(key, text, range.str());
    }
    return value;
}

template <typename T>
T number(const uhd::device_addr_t& arguments, const std::string& key, T usual, T low, T high)
{
    return arguments.has_key(key) ? parse(key, arguments[key], low, high) : usual;
}

//! Commas part the arguments, so colons part a list.
std::set<int64_t> positions(const uhd::device_addr_t& arguments, const std::string& key)
{
    std::set<int64_t> result;
    std::istringstream list(arguments.get(key, ""));
    for (std::string item; std::getline(list, item, ':');)
        result.insert(parse<int64_t>(key, item, 0, int64_t(1) << 60));
    return result;
}

std::optional<kernel::channel_config> read_channel(const std::string& path)
{
    if (path.empty())
        return std::nullopt;
    std::ostringstream text;
    if (!(text << std::ifstream(path).rdbuf()))
        refuse("channel", path, "a file that holds the text of simulation.config_text");
    return kernel::parse_channel_config(text.str());
}

} // namespace

options::options(const uhd::device_addr_t& arguments)
    : like_b210(arguments.has_key("like")), boards(number(arguments, "boards", 1, 1, 16)),
      channels(number(arguments, "channels", like_b210 ? 2 : 4, 1, 64)),
      master_clock(number(arguments, "master_clock_rate", 200e6, 1e6, 1e9)),
      paced(number(arguments, "paced", 0, 0, 1)),
      buffer_seconds(number(arguments, "buffer", 0.5, 0.001, 10.0)),
      air_file(arguments.get("air", "")), channel(read_channel(arguments.get("channel", ""))),
      seed(number<uint64_t>(arguments, "seed", 0, 0, UINT64_MAX)),
      nominal_db(std::clamp(number(arguments, "nominal_gain", most_tx_gain / 2, -200.0, 200.0), 0.0,
                            most_tx_gain) -
                 number(arguments, "backoff", 0.0, 0.0, 200.0)),
      overflows(positions(arguments, "overflow")), underflows(positions(arguments, "underflow")),
      late(positions(arguments, "late")),
      fault_samples(number(arguments, "fault_samples", 1000, 1, 1 << 30)),
      missing(arguments.get("missing", ""))
{
    if (!std::set<std::string>{"", "ref", "lo", "pps"}.contains(missing))
        refuse("missing", missing, "ref, lo or pps");
    if (like_b210 && arguments["like"] != "b210")
        refuse("like", arguments["like"], "b210");
}

} // namespace gr::mimopilot::sim
