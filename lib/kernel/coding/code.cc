#include "code.h"

#include "packet.h"

#include <array>

namespace gr::mimopilot::kernel {
namespace {

//! The bits of every byte, highest first.
constexpr auto unpacked = [] {
    std::array<std::array<std::uint8_t, 8>, 256> table{};
    for (unsigned byte = 0; byte < 256; ++byte)
        for (int bit = 0; bit < 8; ++bit)
            table[byte][bit] = byte >> (7 - bit) & 1;
    return table;
}();

//! The 16 outputs that every byte causes while it enters the encoder, or a byte later.
constexpr auto responses(int bytes_later)
{
    std::array<std::uint16_t, 256> table{};
    for (unsigned byte = 0; byte < 256; ++byte)
        for (int bit = 0; bit < 16; ++bit)
            table[byte] |= code_output(byte << 8 * bytes_later >> (7 - bit / 2), bit % 2)
                           << (15 - bit);
    return table;
}

// The code is linear, so its output is the XOR of the two.
constexpr auto from_current = responses(0), from_previous = responses(1);

std::uint8_t* unpack(std::uint8_t byte, std::uint8_t* bits, int count = 8)
{
    std::memcpy(bits, unpacked[byte].data(), count);
    return bits + count;
}

} // namespace

std::size_t codeword_bits(const coding_layout& coding)
{
    const std::size_t bits = 8 * packet_bytes(coding);
    return coding.rate == code_rate::none ? bits : 2 * (bits + tail_bits);
}

bool is_punctured(code_rate rate, std::size_t bit)
{
    if (rate == code_rate::two_thirds)
        return bit % 4 == 3;
    return rate == code_rate::three_quarters && (bit % 6 == 3 || bit % 6 == 4);
}

void encode(code_rate rate, std::span<const std::uint8_t> packet, std::uint8_t* codeword)
{
    if (rate == code_rate::none) {
        for (const auto byte : packet)
            codeword = unpack(byte, codeword);
        return;
    }
    std::uint8_t previous = 0;
    for (const auto byte : packet) {
        const unsigned outputs = from_current[byte] ^ from_previous[previous];
        codeword = unpack(outputs, unpack(outputs >> 8, codeword));
        previous = byte;
    }
    const unsigned tail = from_previous[previous];
    unpack(tail, unpack(tail >> 8, codeword), 2 * tail_bits - 8);
}

} // namespace gr::mimopilot::kernel
