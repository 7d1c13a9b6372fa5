#include "viterbi.h"

namespace gr::mimopilot::kernel {
namespace {

using trellis::leap_bits;
using trellis::windows;

// Overlaps long enough for paths to merge at rate 3/4.
constexpr std::size_t lead_bytes = 12, trail_bytes = 16;
// Keeps the tags of a long packet in cache.
constexpr std::size_t max_window_bytes = 256;
constexpr std::size_t llrs_per_byte = 16, leaps_per_byte = 8 / leap_bits;
// Before the packet and after its tail the encoder rests in state 0.
constexpr std::int8_t certain_zero = 127;

std::size_t divide_up(std::size_t count, std::size_t divisor)
{
    return (count + divisor - 1) / divisor;
}

} // namespace

viterbi::viterbi(std::size_t bytes) : d_bytes(bytes)
{
    const std::size_t count = windows * divide_up(bytes, windows * max_window_bytes);
    d_window_bytes = divide_up(bytes, count);
    d_decoded.resize(count * d_window_bytes);
    d_llrs.resize((lead_bytes + d_decoded.size() + trail_bytes) * llrs_per_byte, certain_zero);
    d_leaps.resize((lead_bytes + d_window_bytes + trail_bytes) * leaps_per_byte);
    d_tags.resize(d_leaps.size());
}

std::span<std::int8_t> viterbi::llrs()
{
    return std::span(d_llrs).subspan(lead_bytes * llrs_per_byte,
                                     d_bytes * llrs_per_byte + 2 * tail_bits);
}

void viterbi::decode(std::span<std::uint8_t> packet)
{
    for (std::size_t first = 0; first < d_bytes; first += windows * d_window_bytes) {
        load_windows(first);
        trellis::search(d_leaps, d_tags.data());
        trace_back(first);
    }
    std::copy_n(d_decoded.begin(), d_bytes, packet.begin());
}

void viterbi::load_windows(std::size_t first_byte)
{
    const std::int8_t* llrs = d_llrs.data() + first_byte * llrs_per_byte;
    const std::size_t stride = d_window_bytes * llrs_per_byte;
    for (auto& leap : d_leaps) {
        for (int window = 0; window < windows; ++window)
            std::memcpy(leap.values[window], llrs + window * stride, 2 * leap_bits);
        llrs += 2 * leap_bits;
    }
}

void viterbi::trace_back(std::size_t first_byte)
{
    const std::size_t stride = d_window_bytes;
    std::uint8_t* decoded = d_decoded.data() + first_byte;
    const trellis::leap_tags* tags = d_tags.data() + lead_bytes * leaps_per_byte;
    unsigned states[windows] = {};
    for (std::size_t byte = stride + trail_bytes; byte-- > 0;)
        for (int window = 0; window < windows; ++window) {
            // A state holds the latest inputs, the newest lowest.
            const unsigned middle = tags[2 * byte + 1].origin(window, states[window]);
            if (byte < stride)
                decoded[window * stride + byte] = middle << leap_bits | states[window];
            states[window] = tags[2 * byte].origin(window, middle);
        }
}

} // namespace gr::mimopilot::kernel
