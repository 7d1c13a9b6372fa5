#include "kernel/hopping/frame_finder.h"

#include <cmath>

namespace gr::mimopilot::kernel::hopping {
namespace {

using namespace vector_math;

constexpr int size_probes = 31;
// A sample this far above the typical one is a glitch.
constexpr float glitch_ratio = 100;
constexpr int most_delays = 16;
// The log-likelihood ratio that moves the taps by one such delay from their usual place.
constexpr double delay_penalty = 2;

int stride_in_symbols(const layout& link)
{
    const int marker = link.hopping.marker_symbols;
    return std::min(link.data.symbols - marker - 1, marker / 2);
}

} // namespace

frame_finder::frame_finder(const layout& link)
    : d_link(link), d_stride(stride_in_symbols(link)),
      d_symbols(d_stride + link.hopping.marker_symbols), d_lead(link.taps / 4),
      d_timer(link, link.hopping.marker_symbols - d_stride), d_matcher(link, d_stride + 1),
      d_fit(link, link.hopping.marker_symbols),
      d_transform(link.fft_len, direction::forward,
                  {.count = d_symbols, .in_stride = link.symbol_len()}),
      d_shared((link.hopping.marker_symbols - d_stride + 1) * link.symbol_len()),
      d_run(d_symbols * link.symbol_len() - link.cp_len),
      d_spectra(std::size_t(link.rx_antennas) * d_symbols * link.fft_len),
      d_pilots(link.rx_antennas * link.hopping.marker_symbols * link.data.pilot_tones),
      d_dc(link.rx_antennas), d_sizes(size_probes)
{
}

//! A median, which neither a glitch nor an extreme scale upsets.
double frame_finder::typical_size(const sample_window& samples, std::int64_t first)
{
    std::ranges::fill(d_sizes, 0);
    for (int rx = 0; rx < d_link.rx_antennas; ++rx)
        for (int probe = 0; probe < size_probes; ++probe) {
            const cf x = *samples.at(rx, first + probe * d_shared.size() / size_probes);
            if (const float size = std::abs(x.real()) + std::abs(x.imag()); std::isfinite(size))
                d_sizes[probe] = std::max(d_sizes[probe], size);
        }
    std::ranges::nth_element(d_sizes, d_sizes.begin() + size_probes / 2);
    return d_sizes[size_probes / 2];
}

std::optional<symbol_timing> frame_finder::time_symbols(const sample_window& samples,
                                                        std::int64_t first, float gain)
{
    for (int rx = 0; rx < d_link.rx_antennas; ++rx) {
        copy_clean({samples.at(rx, first), d_shared.size()}, gain, glitch_ratio, d_shared);
        d_dc[rx] = sum(d_shared) / float(d_shared.size());
        rotate(d_shared, d_dc[rx], 0, 0, d_shared);
        d_timer.add(d_shared);
    }
    return d_timer.decide();
}

void frame_finder::transform(const sample_window& samples, std::int64_t first, float gain,
                             double fraction)
{
    for (int rx = 0; rx < d_link.rx_antennas; ++rx) {
        copy_clean({samples.at(rx, first), d_run.size()}, gain, glitch_ratio, d_run);
        rotate(d_run, d_dc[rx], 0, -fraction, d_run);
        d_transform(d_run.data(), row(d_spectra, rx, d_symbols * d_link.fft_len).data());
    }
}

std::optional<hop_matcher::position> frame_finder::match(double fraction,
                                                         std::optional<double> only_at)
{
    d_matcher.load(d_spectra);
    // Oscillators drift slowly, so the last frame's offset nearly always holds.
    const double likely = (only_at.value_or(d_last_offset) - fraction) * d_link.fft_len / two_pi;
    const auto found = d_matcher.match(std::lround(likely), 1);
    if (found || only_at)
        return found;
    const int widest = std::ceil(d_link.sync.max_cfo + 0.5);
    return d_matcher.match(-widest, std::min(2 * widest + 1, d_link.fft_len));
}

void frame_finder::load_pilots(const hop_matcher::position& found)
{
    const int bins = d_link.fft_len, shift = (found.shift % bins + bins) % bins;
    auto pilot = d_pilots.begin();
    for (int rx = 0; rx < d_link.rx_antennas; ++rx)
        for (int symbol = 0; symbol < d_link.hopping.marker_symbols; ++symbol) {
            const auto spectrum = row(d_spectra, rx * d_symbols + found.symbol + symbol, bins);
            for (const int bin : row(d_link.data.pilot_bins, symbol, d_link.data.pilot_tones))
                *pilot++ = spectrum[(bin + shift) % bins];
        }
    d_fit.load(d_pilots);

    const int lag = d_link.hopping.revisit;
    const double turn = two_pi * found.shift * d_link.symbol_len() / bins;
    d_fit.fold(turn + std::remainder(std::arg(found.correlation) - lag * turn, two_pi) / lag);
}

//! From the usual place of the taps, as far as the median path stays among them.
int frame_finder::best_delay()
{
    const double pilot_energy = d_fit.energy();
    const int step = (d_link.taps + most_delays - 1) / most_delays;
    int best = 0;
    double most = d_fit.explained();
    // Walks outwards on each side, while that can pay.
    for (const int direction : {-step, step})
        for (int delay = direction; delay > d_lead - d_link.taps && delay <= d_lead + 1;
             delay += direction) {
            const double noise =
                std::max(pilot_energy - most, 1e-4 * pilot_energy) / d_pilots.size();
            const double explained = d_fit.explained(delay);
            if (explained - most > delay_penalty * noise * std::abs(delay - best) / step) {
                most = explained;
                best = delay;
            } else if (most - explained > 0.25 * pilot_energy)
                break;
        }
    return best;
}

std::optional<located_frame> frame_finder::find(const sample_window& samples, std::int64_t origin,
                                                std::optional<double> only_at)
{
    const double size = typical_size(samples, origin + stride());
    if (size == 0)
        return std::nullopt;
    const auto gain = float(std::min(1 / size, 1e38));
    const auto timing = time_symbols(samples, origin + stride(), gain);
    if (!timing)
        return std::nullopt;
    const std::int64_t first = origin + timing->first - d_lead;
    transform(samples, first + d_link.cp_len, gain, timing->fraction);
    const auto found = match(timing->fraction, only_at);
    if (!found)
        return std::nullopt;

    const std::int64_t usual_start = first + found->symbol * d_link.symbol_len();
    const double offset = timing->fraction + two_pi * found->shift / d_link.fft_len;
    d_last_offset = std::remainder(offset, two_pi);
    load_pilots(*found);
    return located_frame{.start = usual_start + best_delay(),
                         .first_path = usual_start + d_lead,
                         .offset = d_last_offset,
                         .rms = size,
                         .noise = 0};
}

} // namespace gr::mimopilot::kernel::hopping
