#pragma once

#include <gnuradio/mimopilot/kernel/rx_frame.h>

// A packet is what the code protects: length, sequence number, padded payload and CRC-32,
// all scrambled. link/coding.py sizes frames for it.
namespace gr::mimopilot::kernel {

std::size_t packet_bytes(const coding_layout& coding);

//! What a user's packets are XORed with.
std::vector<std::uint8_t> scrambler_of(const coding_layout& coding, int user);

void write_packet(std::span<const std::uint8_t> payload, int sequence,
                  std::span<const std::uint8_t> scrambler, std::span<std::uint8_t> packet);

//! Descrambles `packet` in place.
void read_packet(std::span<std::uint8_t> packet, std::span<const std::uint8_t> scrambler,
                 decoded_payload& payload);

} // namespace gr::mimopilot::kernel
