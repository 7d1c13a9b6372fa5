#include "air_file.h"

#include <uhd/exception.hpp>

#include <array>
#include <filesystem>

namespace gr::mimopilot::sim {
namespace {

constexpr std::array<char, 8> air_format{'m', 'p', 'a', 'i', 'r', '0', '0', '1'};
constexpr uint64_t most_record_samples = 1 << 26;

struct record {
    std::array<char, 8> format;
    int64_t start, length;
    double frequency;
    uint64_t samples;
};

bool read_record(std::istream& file, record& head)
{
    return file.read(reinterpret_cast<char*>(&head), sizeof head) && head.format == air_format &&
           head.samples <= most_record_samples && head.length >= 0 &&
           (head.length || !head.samples);
}

} // namespace

air_writer::air_writer(const std::string& path) : d_path(path)
{
    record head;
    std::error_code absent;
    std::ifstream earlier(path, std::ios::binary);
    if (std::filesystem::file_size(path, absent) > 0 && !absent && !read_record(earlier, head))
        throw uhd::value_error("air=" + path + " holds something else; name a new file");
    if (!std::ofstream(path, std::ios::app))
        throw uhd::value_error("air=" + path + " cannot be written; name another file");
}

void air_writer::write(const emission& sent)
{
    // Opened late, so that a device which only receives leaves the file as it is.
    if (!d_file.is_open())
        d_file.open(d_path, std::ios::binary);
    const record head{air_format, sent.start, sent.length, sent.frequency, sent.samples.size()};
    d_file.write(reinterpret_cast<const char*>(&head), sizeof head);
    d_file.write(reinterpret_cast<const char*>(sent.samples.data()), head.samples * sizeof(cf));
    d_file.flush();
}

void air_reader::catch_up(int64_t until, int64_t first_at)
{
    while (heard.known_until() < until) {
        auto sent = read();
        if (!sent)
            return;
        ended = sent->length == 0;
        if (ended)
            continue;
        d_shift = d_shift.value_or(first_at - sent->start);
        sent->start += *d_shift;
        heard.add(std::move(*sent));
    }
}

std::optional<emission> air_reader::read()
{
    if (!d_file.is_open())
        d_file.open(d_path, std::ios::binary);
    d_file.clear();
    record head;
    if (!read_record(d_file.seekg(d_position), head))
        return std::nullopt;
    emission sent{head.start, head.length, head.frequency, std::vector<cf>(head.samples)};
    if (!d_file.read(reinterpret_cast<char*>(sent.samples.data()), head.samples * sizeof(cf)))
        return std::nullopt;
    d_position = d_file.tellg();
    return sent;
}

} // namespace gr::mimopilot::sim
