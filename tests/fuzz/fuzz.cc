// Runs what qa_sanitizers.py wrote through the kernels, and prints a line for each file.
//   receive LAYOUT SAMPLES...  frames, payloads that passed the CRC, and measurements that are NaN
//   parse TEXT...              how many of the two parsers took it

#include <gnuradio/mimopilot/kernel/channel_config.h>
#include <gnuradio/mimopilot/kernel/layout_file.h>
#include <gnuradio/mimopilot/kernel/receiver.h>

#include <fstream>
#include <iostream>
#include <random>
#include <sstream>

using namespace gr::mimopilot::kernel;

namespace {

std::string content_of(const char* path)
{
    std::ostringstream text;
    text << std::ifstream(path).rdbuf();
    return text.str();
}

struct counts {
    int frames = 0, passed = 0, nans = 0;

    void drain(receiver& kernel)
    {
        for (; kernel.next(); ++frames) {
            for (const auto& payload : kernel.frame().payloads)
                passed += payload.crc_ok;
            const auto& report = kernel.report();
            nans += std::isnan(report.snr_db);
            for (const double cfo : report.cfo)
                nans += std::isnan(cfo);
            for (const cf value : report.csi)
                nans += std::isnan(value.real()) || std::isnan(value.imag());
        }
    }
};

//! Each chunk is a heap block of its own, so that reading past either end is caught.
counts receive(receiver& kernel, int antennas, const std::string& bytes)
{
    const std::size_t length = bytes.size() / sizeof(cf) / antennas;
    std::minstd_rand random(length);
    counts found;
    for (std::size_t at = 0; at < length; found.drain(kernel)) {
        const auto most = std::size_t(1) << random() % 14;
        const auto count = std::min<std::size_t>(length - at, 1 + random() % most);
        std::vector chunks(antennas, std::vector<cf>(count));
        std::vector<const cf*> pointers;
        for (auto& chunk : chunks) {
            bytes.copy(reinterpret_cast<char*>(chunk.data()), count * sizeof(cf),
                       (pointers.size() * length + at) * sizeof(cf));
            pointers.push_back(chunk.data());
        }
        at += kernel.push(pointers, count);
    }
    kernel.finish();
    found.drain(kernel);
    kernel.skip((std::int64_t(1) << random() % 50) - 1);
    return found;
}

template <typename Parser>
bool takes(Parser parse, const std::string& text)
try {
    parse(text);
    return true;
} catch (const std::invalid_argument&) {
    return false;
}

} // namespace

int main(int argc, char** argv)
{
    if (argv[1] == std::string("parse")) {
        for (const char* path : std::span(argv + 2, argv + argc)) {
            const auto text = content_of(path);
            std::cout << takes(parse_layout, text) + takes(parse_channel_config, text) << std::endl;
        }
        return 0;
    }
    const auto link = load_layout(argv[2]);
    receiver kernel(link);
    for (const char* path : std::span(argv + 3, argv + argc)) {
        const auto found = receive(kernel, link->rx_antennas, content_of(path));
        std::cout << found.frames << ' ' << found.passed << ' ' << found.nans << std::endl;
    }
}
