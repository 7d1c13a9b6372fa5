#include "deinterleaver.h"

#include "code.h"
#include "interleaver.h"

namespace gr::mimopilot::kernel {

deinterleaver::deinterleaver(const layout& link, int user) : d_places(codeword_bits(link.coding))
{
    const auto& data = link.data;
    const int first_stream = link.coding.alamouti ? user : link.first_antenna(user);
    for_each_placement(link, user, [&](const placement& at) {
        const std::uint32_t symbol = (first_stream + at.stream) * data.symbols + at.symbol;
        const std::uint32_t place = (symbol * link.coding.bits_per_tone + at.bit) * link.fft_len +
                                    row(data.data_bins, at.symbol, data.data_tones)[at.tone];
        if (at.repeat)
            d_repeats.push_back({std::uint32_t(at.source), place, at.inverted ? -1 : 1});
        else
            d_places[at.source] = place;
    });
    for (std::size_t bit = 0; bit < d_places.size(); ++bit)
        if (is_punctured(link.coding.rate, bit))
            d_punctured.push_back(bit);
}

void deinterleaver::gather(const std::int8_t* llrs, std::int8_t* codeword) const
{
    const std::span places = d_places;
#pragma GCC unroll 8
    for (std::size_t bit = 0; bit < places.size(); ++bit)
        codeword[bit] = llrs[places[bit]];
    for (const auto bit : d_punctured)
        codeword[bit] = 0;
    for (auto next = d_repeats.begin(), end = d_repeats.end(); next != end;) {
        const auto bit = next->bit;
        int sum = codeword[bit];
        for (; next != end && next->bit == bit; ++next)
            sum += next->sign * llrs[next->place];
        codeword[bit] = std::clamp(sum, -127, 127);
    }
}

} // namespace gr::mimopilot::kernel
