#include "interleaver.h"

#include "code.h"

#include <random>

namespace gr::mimopilot::kernel {
namespace {

// Apart from the scramblers' seeds, which are the users' indices.
constexpr int first_inversion_seed = 256;

/*!
 * The step round a circle of `size` places that keeps neighbours farthest apart: the least one
 * that maximises the minimum of lag × distance. One that misses places scores zero.
 */
std::int64_t spreading_step(int size)
{
    int best_step = 1, best_score = 0;
    for (int step = 1; 2 * step <= size; ++step) {
        std::int64_t score = size;
        for (std::int64_t lag = 1; 2 * lag <= size && score > best_score; ++lag) {
            const std::int64_t place = lag * step % size;
            score = std::min(score, lag * std::min(place, size - place));
        }
        if (score > best_score) {
            best_score = score;
            best_step = step;
        }
    }
    return best_step;
}

std::vector<int> unpunctured_bits(const coding_layout& coding)
{
    std::vector<int> bits;
    for (std::size_t bit = 0; bit < codeword_bits(coding); ++bit)
        if (!is_punctured(coding.rate, bit))
            bits.push_back(bit);
    return bits;
}

} // namespace

void for_each_placement(const layout& link, int user,
                        const std::function<void(const placement&)>& visit)
{
    const int streams = link.streams(user), bits = link.coding.bits_per_tone;
    const int symbols = link.data.symbols, tones = link.data.data_tones;
    const auto tone_step = spreading_step(tones), symbol_step = spreading_step(symbols);
    const auto sources = unpunctured_bits(link.coding);
    const int sweeps = streams * bits * symbols;
    const std::size_t slots = std::size_t(sweeps) * tones;
    // Plain repeats would add up to peaks in time.
    std::mt19937 inversions(first_inversion_seed + user);

    placement place{};
    place.source = -1;
    // A sweep visits each tone once, and no two sweeps start alike.
    for (int sweep = 0; sweep < sweeps; ++sweep) {
        for (int hop = 0; hop < tones; ++hop) {
            const int source = sources[(std::size_t(sweep) * tones + hop) * sources.size() / slots];
            place.stream = (sweep + hop) % streams;
            place.bit = (sweep / streams + hop) % bits;
            place.symbol = (sweep / (streams * bits) + hop * symbol_step) % symbols;
            place.tone = hop * tone_step % tones;
            place.repeat = source == place.source;
            place.inverted = place.repeat && inversions() % 2;
            place.source = source;
            visit(place);
        }
    }
}

} // namespace gr::mimopilot::kernel
