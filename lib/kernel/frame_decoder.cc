#include <gnuradio/mimopilot/kernel/frame_decoder.h>

#include "coding/deinterleaver.h"
#include "coding/packet.h"
#include "coding/viterbi.h"

#include <stdexcept>

namespace gr::mimopilot::kernel {
namespace {

void decide_uncoded(const std::int8_t* llrs, std::span<std::uint8_t> packet)
{
    for (auto& byte : packet) {
        unsigned bits = 0;
        for (int bit = 0; bit < 8; ++bit)
            bits = 2 * bits + (*llrs++ < 0);
        byte = bits;
    }
}

} // namespace

struct frame_decoder::state {
    struct user {
        deinterleaver order;
        std::vector<std::uint8_t> scrambler, packet;
    };

    explicit state(const layout& link)
        : coded(link.coding.rate != code_rate::none),
          llr_count(std::size_t(link.total_streams()) * link.data.symbols *
                    link.coding.bits_per_tone * link.fft_len),
          packet(packet_bytes(link.coding)), decoder(packet.size())
    {
        for (int index = 0; link.data.symbols > 0 && index < link.users(); ++index)
            users.push_back({deinterleaver(link, index), scrambler_of(link.coding, index), packet});
    }

    bool coded;
    std::size_t llr_count;
    std::vector<std::uint8_t> packet;
    viterbi decoder;
    std::vector<user> users;
};

frame_decoder::frame_decoder(const layout_ptr& link) : d_state(std::make_unique<state>(*link)) {}

frame_decoder::~frame_decoder() = default;

void frame_decoder::process(rx_frame& frame)
{
    auto& [coded, llr_count, packet, decoder, users] = *d_state;
    if (frame.llrs.size() != llr_count || frame.payloads.size() != users.size())
        throw std::invalid_argument("frame: it was made for another link; use the decoder's");

    std::int8_t* codeword = decoder.llrs().data();
    for (std::size_t user = 0; user < users.size(); ++user) {
        users[user].order.gather(frame.llrs.data(), codeword);
        if (coded)
            decoder.decode(packet);
        else
            decide_uncoded(codeword, packet);
        users[user].packet = packet;
        read_packet(packet, users[user].scrambler, frame.payloads[user]);
    }
}

std::span<const std::uint8_t> frame_decoder::packet(int user) const
{
    return d_state->users.at(user).packet;
}

} // namespace gr::mimopilot::kernel
