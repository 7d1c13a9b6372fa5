#include <gnuradio/mimopilot/kernel/frame_encoder.h>

#include "coding/code.h"
#include "coding/interleaver.h"
#include "coding/packet.h"
#include "transmit_side.h"

#include <cmath>
#include <stdexcept>
#include <string>

namespace gr::mimopilot::kernel {
namespace {

//! The odd integer that a Gray label of `bits` bits stands for.
float gray_level(unsigned label, int bits)
{
    int rank = 0;
    for (; label; label >>= 1)
        rank ^= label;
    return 2 * rank + 1 - (1 << bits);
}

std::vector<cf> constellation(int bits)
{
    if (bits == 1)
        return {-1, 1};
    const int axis = bits / 2, size = 1 << bits;
    const float rms = std::sqrt(2 * (size - 1) / 3.f);
    std::vector<cf> points(size);
    for (int label = 0; label < size; ++label)
        points[label] =
            cf(gray_level(label >> axis, axis), gray_level(label % (1 << axis), axis)) / rms;
    return points;
}

template <int Bits>
void map_tones(const std::uint8_t* bits, std::span<const std::uint32_t> sources, const cf* points,
               cf* tones)
{
    for (std::size_t tone = 0; tone < sources.size() / Bits; ++tone) {
        std::size_t label = 0;
        for (int bit = 0; bit < Bits; ++bit)
            label = 2 * label + bits[sources[tone * Bits + bit]];
        std::memcpy(tones + tone, points + label, sizeof(cf));
    }
}

//! Indexed by half the bits of a tone.
constexpr decltype(&map_tones<1>) mappers[] = {map_tones<1>, map_tones<2>, map_tones<4>,
                                               map_tones<6>, map_tones<8>};

//! Turns the stream in `first` into what the two antennas send.
void code_alamouti(std::span<cf> first, std::span<cf> second, std::size_t tones)
{
    for (std::size_t pair = 0; pair < first.size(); pair += 2 * tones)
        for (std::size_t even = pair, odd = pair + tones; even < pair + tones; ++even, ++odd) {
            second[even] = first[odd];
            second[odd] = std::conj(first[even]);
            first[odd] = -std::conj(first[odd]);
        }
}

void require_room(std::size_t size, std::size_t room)
{
    if (size <= room)
        return;
    const std::string cause = "payload: " + std::to_string(size) + " bytes do not fit ";
    throw std::invalid_argument(
        room ? cause + "in payload_bytes = " + std::to_string(room) +
                   "; split the payload over several frames, or raise payload_bytes at both ends"
             : cause + "on a sounding link; send an empty payload, or raise payload_bytes from 0");
}

} // namespace

frame_encoder::frame_encoder(layout_ptr link, int user)
    : d_link(std::move(link)), d_antennas(antennas_of(*d_link, user)),
      d_scrambler(scrambler_of(d_link->coding, user)), d_packet(d_scrambler.size()),
      d_bits(2 * codeword_bits(d_link->coding)),
      d_points(constellation(d_link->coding.bits_per_tone))
{
    const std::size_t symbols = d_link->data.symbols, tones = d_link->data.data_tones;
    const std::size_t bits = d_link->coding.bits_per_tone;
    d_sources.resize(d_link->streams(user) * symbols * tones * bits);
    for_each_placement(*d_link, user, [&](const placement& at) {
        d_sources[((at.stream * symbols + at.symbol) * tones + at.tone) * bits + at.bit] =
            at.source + at.inverted * d_bits.size() / 2;
    });
}

std::size_t frame_encoder::output_size() const
{
    return std::size_t(d_antennas) * d_link->data.symbols * d_link->data.data_tones;
}

void frame_encoder::process(std::span<const std::uint8_t> payload, int sequence,
                            std::span<cf> symbols)
{
    require_room(payload.size(), d_link->coding.payload_bytes);
    write_packet(payload, sequence, d_scrambler, d_packet);
    modulate(d_packet, symbols);
}

void frame_encoder::modulate(std::span<const std::uint8_t> packet, std::span<cf> symbols)
{
    const auto& coding = d_link->coding;
    require_size("packet", packet.size(), d_packet.size());
    require_size("symbols", symbols.size(), output_size());

    const auto codeword = row(d_bits, 0, d_bits.size() / 2);
    encode(coding.rate, packet, codeword.data());
    std::ranges::transform(codeword, d_bits.data() + codeword.size(),
                           [](std::uint8_t bit) { return bit ^ 1; });
    mappers[coding.bits_per_tone / 2](d_bits.data(), d_sources, d_points.data(), symbols.data());
    code_across_antennas(symbols);
}

void frame_encoder::code_across_antennas(std::span<cf> symbols) const
{
    if (d_link->coding.alamouti && d_antennas == 2)
        code_alamouti(symbols.first(symbols.size() / 2), symbols.last(symbols.size() / 2),
                      d_link->data.data_tones);
}

} // namespace gr::mimopilot::kernel
