#include "packet.h"

#include <zlib.h>

#include <functional>
#include <random>

namespace gr::mimopilot::kernel {
namespace {

constexpr std::size_t field_bytes = 2, header_bytes = 2 * field_bytes, crc_bytes = 4;

void put_little_endian(std::uint32_t value, std::span<std::uint8_t> field)
{
    for (std::size_t index = 0; index < field.size(); ++index)
        field[index] = value >> 8 * index;
}

std::uint32_t little_endian(std::span<const std::uint8_t> field)
{
    std::uint32_t value = 0;
    for (std::size_t index = 0; index < field.size(); ++index)
        value |= std::uint32_t(field[index]) << 8 * index;
    return value;
}

std::uint32_t checksum(std::span<const std::uint8_t> packet)
{
    return crc32(0, packet.data(), packet.size() - crc_bytes);
}

void scramble(std::span<std::uint8_t> packet, std::span<const std::uint8_t> scrambler)
{
    std::ranges::transform(packet, scrambler, packet.begin(), std::bit_xor<>());
}

std::span<std::uint8_t> body_of(std::span<std::uint8_t> packet)
{
    return packet.subspan(header_bytes, packet.size() - header_bytes - crc_bytes);
}

} // namespace

std::size_t packet_bytes(const coding_layout& coding)
{
    return header_bytes + coding.payload_bytes + crc_bytes;
}

std::vector<std::uint8_t> scrambler_of(const coding_layout& coding, int user)
{
    // A short shift register would repeat within a frame, and padding would then make peaks.
    std::vector<std::uint8_t> scrambler(packet_bytes(coding));
    std::ranges::generate(scrambler, std::mt19937(user));
    return scrambler;
}

void write_packet(std::span<const std::uint8_t> payload, int sequence,
                  std::span<const std::uint8_t> scrambler, std::span<std::uint8_t> packet)
{
    put_little_endian(payload.size(), packet.first(field_bytes));
    put_little_endian(sequence, packet.subspan(field_bytes, field_bytes));
    const auto body = body_of(packet);
    std::fill(std::ranges::copy(payload, body.begin()).out, body.end(), 0);
    put_little_endian(checksum(packet), packet.last(crc_bytes));
    scramble(packet, scrambler);
}

void read_packet(std::span<std::uint8_t> packet, std::span<const std::uint8_t> scrambler,
                 decoded_payload& payload)
{
    scramble(packet, scrambler);
    const auto body = body_of(packet);
    const std::size_t length = little_endian(packet.first(field_bytes));
    payload.crc_ok =
        length <= body.size() && checksum(packet) == little_endian(packet.last(crc_bytes));
    payload.length = std::min(length, body.size());
    payload.sequence = little_endian(packet.subspan(field_bytes, field_bytes));
    payload.bytes.assign(body.begin(), body.end());
}

} // namespace gr::mimopilot::kernel
