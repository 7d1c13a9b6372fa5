#pragma once

#include <gnuradio/mimopilot/kernel/layout.h>

#include <bit>
#include <cstdint>

// The K = 7 (133, 171) convolutional code, with the puncturing of IEEE 802.11.
namespace gr::mimopilot::kernel {

constexpr int tail_bits = 6;
constexpr int code_states = 1 << tail_bits;

//! Output 0 or 1 of the encoder, whose last seven inputs are `history`, the newest lowest.
constexpr bool code_output(unsigned history, int output)
{
    constexpr unsigned reversed_generators[] = {0155, 0117};
    return std::popcount(history & reversed_generators[output]) & 1;
}

//! The length of a coded packet before puncturing.
std::size_t codeword_bits(const coding_layout& coding);

bool is_punctured(code_rate rate, std::size_t bit);

//! Writes the codeword, one bit a byte. Bytes of the packet go highest bit first.
void encode(code_rate rate, std::span<const std::uint8_t> packet, std::uint8_t* codeword);

} // namespace gr::mimopilot::kernel
