#include "kernel/retry/replica.h"

#include "kernel/vector_math.h"

namespace gr::mimopilot::kernel {

using namespace vector_math;

replica::replica(const layout_ptr& link)
    : d_link(*link), d_sent(std::size_t(link->tx_antennas()) * link->data.symbols * link->fft_len),
      d_turned(d_sent), d_line(link->fft_len)
{
    for (int user = 0; user < link->users(); ++user) {
        auto& own = d_senders.emplace_back(sender{{link, user}, {link, user}, {}, {}});
        own.symbols.resize(own.inserter.input_size());
        own.grid.resize(own.inserter.output_size());
    }
    for (int bin = 0; bin < link->fft_len; ++bin)
        d_frequencies.push_back(link->frequency(bin));
}

void replica::insert(int user)
{
    auto& own = d_senders[user];
    const std::size_t length = d_link.data.symbols * d_link.fft_len;
    own.inserter.process(own.symbols, own.grid);
    std::ranges::copy(std::span(own.grid).last(d_link.user_antennas[user] * length),
                      &d_sent[d_link.first_antenna(user) * length]);
}

void replica::take_payload(int user, const decoded_payload& payload)
{
    auto& own = d_senders[user];
    own.encoder.process(std::span(payload.bytes).first(payload.length), payload.sequence,
                        own.symbols);
    insert(user);
}

void replica::take_packet(int user, std::span<const std::uint8_t> packet)
{
    d_senders[user].encoder.modulate(packet, d_senders[user].symbols);
    insert(user);
}

void replica::take_equalised(int user, const rx_frame& frame)
{
    // No constellation reaches further; beyond lies the noise of a faded tone.
    constexpr float edge = 1.2f;
    auto& own = d_senders[user];
    const auto& data = d_link.data;
    const int first = d_link.coding.alamouti ? user : d_link.first_antenna(user);
    auto next = own.symbols.begin();
    for (int stream = first; stream < first + d_link.streams(user); ++stream)
        for (int symbol = 0; symbol < data.symbols; ++symbol) {
            const auto line = row(frame.equalised, stream * data.symbols + symbol, d_link.fft_len);
            for (const int bin : row(data.data_bins, symbol, data.data_tones))
                *next++ = {std::clamp(line[bin].real(), -edge, edge),
                           std::clamp(line[bin].imag(), -edge, edge)};
        }
    own.encoder.code_across_antennas(own.symbols);
    insert(user);
}

void replica::mirror(std::span<const cf> factors)
{
    for (std::size_t line = 0; line < d_sent.size() / d_line.size(); ++line) {
        const auto spectrum = row(d_sent, line, d_line.size());
        mirror_spectrum(spectrum, factors[line / d_link.data.symbols], d_line);
        std::ranges::copy(d_line, spectrum.begin());
    }
}

void replica::turn(const rx_frame& frame)
{
    const int symbols = d_link.data.symbols;
    for (int user = 0; user < d_link.users(); ++user)
        for (int symbol = 0; symbol < symbols; ++symbol) {
            const auto [phase, slope] = frame.rotations[user * symbols + symbol];
            std::ranges::fill(d_line, phasor(phase));
            rotate_each(d_line, d_frequencies, slope, d_line);
            for (int tx = d_link.first_antenna(user); tx < d_link.first_antenna(user + 1); ++tx)
                multiply(row(d_sent, tx * symbols + symbol, d_line.size()), d_line,
                         row(d_turned, tx * symbols + symbol, d_line.size()));
        }
}

std::span<const cf> replica::turned(int tx, int symbol) const
{
    return row(d_turned, tx * d_link.data.symbols + symbol, d_line.size());
}

std::span<const cf> replica::received(const rx_frame& frame, int user, int rx, int symbol)
{
    const int first = d_link.first_antenna(user), responses = rx * d_link.tx_antennas();
    multiply(row(frame.csi, responses + first, d_line.size()), turned(first, symbol), d_line);
    for (int tx = first + 1; tx < first + d_link.user_antennas[user]; ++tx)
        add_product(row(frame.csi, responses + tx, d_line.size()), turned(tx, symbol), d_line);
    return d_line;
}

void replica::subtract(const rx_frame& frame, int user, std::span<cf> grid)
{
    for (int rx = 0; rx < d_link.rx_antennas; ++rx)
        for (int symbol = 0; symbol < d_link.data.symbols; ++symbol)
            add_scaled(received(frame, user, rx, symbol), -1,
                       row(grid, rx * d_link.data.symbols + symbol, d_line.size()));
}

} // namespace gr::mimopilot::kernel
