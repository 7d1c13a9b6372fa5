#include "kernel/sync/repeat_detector.h"

#include <cmath>
#include <utility>

namespace gr::mimopilot::kernel {
namespace {

// Over n pairs of noise the squared coefficient passes x/n with probability exp(−x).
constexpr double evidence_in_noise = 9;
constexpr double evidence_in_data = 18;
// Nothing decodes below this coefficient, and long fields would trigger on any faint spur.
constexpr double least_coefficient = 0.05;
constexpr int batch = 256;

//! A steady tone between frames would win by coefficient alone, and loud data by correlation.
double merit(const repetition& window)
{
    return power_of(window.correlation) / window.energy;
}

} // namespace

repeat_detector::repeat_detector(const layout& link) : d_antennas(link.rx_antennas)
{
    const int pairs = link.sync.length - link.sync.period;
    d_block = {.period = link.sync.period, .pairs = 16 * std::max(1, pairs / 96)};
    d_blocks_per_window = std::max(1, int(std::lround(double(pairs) / d_block.pairs)));
    d_blocks.resize(batch + d_blocks_per_window);

    const double window = d_blocks_per_window * d_block.pairs;
    const auto threshold = [](double value) {
        return std::clamp(value, least_coefficient * least_coefficient, 0.5);
    };
    d_threshold_in_noise = threshold(evidence_in_noise / (window * d_antennas));
    d_threshold_in_data = threshold(evidence_in_data / window);
}

void repeat_detector::restart_at(std::int64_t index)
{
    d_next = d_data_end = index;
    d_first = d_filled = 0;
    d_peak.reset();
}

bool repeat_detector::refill(const sample_window& samples, std::int64_t end)
{
    if (d_first > 0)
        std::copy(d_blocks.begin() + d_first, d_blocks.begin() + d_filled, d_blocks.begin());
    d_filled -= std::exchange(d_first, 0);

    const std::int64_t from = d_next + std::int64_t(d_filled) * d_block.pairs;
    const auto count = std::clamp<std::int64_t>((end - from - d_block.period) / d_block.pairs, 0,
                                                d_blocks.size() - d_filled);
    const auto fresh = std::span(d_blocks).subspan(d_filled, count);
    std::ranges::fill(fresh, repetition{});
    for (int antenna = 0; antenna < d_antennas; ++antenna)
        add_block_repetitions(samples.at(antenna, from), d_block, fresh);
    d_filled += count;
    return d_filled >= std::size_t(d_blocks_per_window);
}

std::optional<sync_candidate> repeat_detector::scan(const sample_window& samples, std::int64_t end)
{
    const int window_len = d_blocks_per_window * d_block.pairs;
    for (;; ++d_first, d_next += d_block.pairs) {
        if (d_peak && d_next > d_peak->index + window_len)
            return std::exchange(d_peak, std::nullopt);
        if (d_first + d_blocks_per_window > d_filled && !refill(samples, end))
            return std::nullopt;

        // Summed afresh: a running sum would keep the rounding of a loud stretch for ever.
        repetition window;
        for (const auto& block : std::span(d_blocks).subspan(d_first, d_blocks_per_window))
            window += block;
        const double strength = power_of(window.correlation);
        const double threshold = d_next < d_data_end ? d_threshold_in_data : d_threshold_in_noise;
        if (strength <= threshold * window.energy * window.energy)
            continue;
        if (d_peak && merit(window) <= merit(d_peak->repeat))
            continue;
        // Louder but less exact, and far from the peak: the edge of the next transmitter's field.
        if (d_peak && d_next > d_peak->index + window_len / 2 &&
            window.coefficient() < d_peak->repeat.coefficient())
            return std::exchange(d_peak, std::nullopt);
        d_peak = {d_next, window, std::sqrt(window.energy / (window_len * d_antennas))};
    }
}

} // namespace gr::mimopilot::kernel
