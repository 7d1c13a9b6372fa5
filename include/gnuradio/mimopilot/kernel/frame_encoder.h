#pragma once

#include <gnuradio/mimopilot/api.h>
#include <gnuradio/mimopilot/kernel/layout.h>

#include <cstdint>

namespace gr::mimopilot::kernel {

//! One user's payload to constellation points: CRC, scrambler, code, interleaver and mapper.
class MIMOPILOT_API frame_encoder
{
public:
    //! Throws std::invalid_argument if the link has no such user.
    frame_encoder(layout_ptr link, int user);

    //! Zero on a sounding link.
    std::size_t output_size() const;

    /*!
     * \param payload  At most payload_bytes; a longer one throws std::invalid_argument
     * \param sequence Sent modulo 65536
     * \param symbols  [user's antenna, symbol, data tone] at unit power, space-time coded
     */
    void process(std::span<const std::uint8_t> payload, int sequence, std::span<cf> symbols);
    //! The same from a packet as frame_decoder gives it, whose CRC need not hold.
    void modulate(std::span<const std::uint8_t> packet, std::span<cf> symbols);
    //! The last step of both: the user's streams, at the front of `symbols`, to its antennas.
    void code_across_antennas(std::span<cf> symbols) const;

private:
    layout_ptr d_link;
    int d_antennas;
    std::vector<std::uint8_t> d_scrambler;
    std::vector<std::uint8_t> d_packet;
    buffer<std::uint8_t> d_bits;     // The coded bits, one a byte, and then their inverses
    buffer<std::uint32_t> d_sources; // [stream, symbol, data tone, bit] index into d_bits
    std::vector<cf> d_points;        // By a tone's bits, the first one highest
};

} // namespace gr::mimopilot::kernel
