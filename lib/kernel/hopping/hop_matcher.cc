#include "kernel/hopping/hop_matcher.h"

#include <cmath>
#include <map>

namespace gr::mimopilot::kernel::hopping {
namespace {

using namespace vector_math;

// Anything but a frame passes this with probability exp(−x) at each position and shift.
constexpr double least_evidence = 24;
// More would add little but time.
constexpr std::size_t enough_revisits = 256;

} // namespace

hop_matcher::hop_matcher(const layout& link, int positions)
    : d_link(link), d_positions(positions),
      d_rows(positions - 1 + link.hopping.marker_symbols - link.hopping.revisit),
      d_ratios(std::size_t(d_rows) * link.fft_len), d_sums(link.fft_len)
{
    const int tones = link.data.pilot_tones, lag = link.hopping.revisit;
    const auto pilots = list_pilots(link, link.hopping.marker_symbols);
    std::vector<revisit> all;
    for (int symbol = 0; symbol + lag < link.hopping.marker_symbols; ++symbol) {
        std::map<std::pair<int, int>, cf> earlier;
        for (const auto& [owner, bin, value] : row(pilots, symbol, tones))
            earlier[{owner, bin}] = value;
        for (const auto& [owner, bin, value] : row(pilots, symbol + lag, tones))
            if (const auto found = earlier.find({owner, bin}); found != earlier.end())
                all.push_back({symbol, bin, phasor(std::arg(found->second / value))});
    }
    const std::size_t count = std::min(all.size(), enough_revisits);
    for (std::size_t i = 0; i < count; ++i)
        d_revisits.push_back(all[i * all.size() / count]);
}

void hop_matcher::load(in spectra)
{
    const std::size_t later = std::size_t(d_link.hopping.revisit) * d_link.fft_len;
    std::ranges::fill(d_ratios, cf());
    for (int rx = 0; rx < d_link.rx_antennas; ++rx) {
        const auto own = row(spectra, rx, spectra.size() / d_link.rx_antennas);
        add_conj_product(own.first(d_ratios.size()), own.subspan(later), d_ratios);
    }
    // With only their angles kept, no loud tone or symbol can outvote the rest.
    for (cf& ratio : d_ratios)
        ratio *= 1 / std::sqrt(power_of(ratio) + 1e-30f);
}

void hop_matcher::correlate(int symbol, int lowest_shift, out sums) const
{
    const int bins = d_link.fft_len, lowest = (lowest_shift % bins + bins) % bins;
    const auto bin_of = [&](const revisit& each) {
        return each.bin + lowest - (each.bin + lowest < bins ? 0 : bins);
    };
    if (sums.size() == 1) {
        cf total;
        for (const auto& each : d_revisits)
            total += d_ratios[(symbol + each.symbol) * bins + bin_of(each)] * each.weight;
        sums[0] = total;
        return;
    }
    std::ranges::fill(sums, cf());
    for (const auto& each : d_revisits) {
        const auto ratios = row(d_ratios, symbol + each.symbol, bins);
        const int first = bin_of(each);
        const std::size_t before_wrap = std::min<std::size_t>(sums.size(), bins - first);
        add_scaled(ratios.subspan(first, before_wrap), each.weight, sums);
        add_scaled(ratios.first(sums.size() - before_wrap), each.weight, sums.subspan(before_wrap));
    }
}

std::optional<hop_matcher::position> hop_matcher::match(int lowest_shift, int shifts)
{
    const auto sums = std::span(d_sums).first(shifts);
    std::optional<position> best;
    float strongest = least_evidence * d_revisits.size();
    for (int symbol = 0; symbol < d_positions; ++symbol) {
        correlate(symbol, lowest_shift, sums);
        for (int i = 0; i < shifts; ++i)
            if (power_of(sums[i]) > strongest) {
                strongest = power_of(sums[i]);
                best = {symbol, lowest_shift + i, sums[i]};
            }
    }
    return best;
}

} // namespace gr::mimopilot::kernel::hopping
