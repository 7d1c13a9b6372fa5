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

repetition_window block_of(const sync_layout& sync)
{
    return {.period = sync.period, .pairs = 16 * std::max(1, (sync.length - sync.period) / 96)};
}

int blocks_per_window(const sync_layout& sync)
{
    return std::max<int>(1, std::lround(double(sync.length - sync.period) / block_of(sync).pairs));
}

} // namespace

repeat_detector::repeat_detector(const layout& link)
    : d_block(block_of(link.sync)), d_blocks_per_window(blocks_per_window(link.sync)),
      d_table(link.rx_antennas, d_block, d_blocks_per_window, batch + d_blocks_per_window),
      d_antennas(link.rx_antennas)
{
    const double window = d_blocks_per_window * d_block.pairs;
    const auto threshold = [](double value) {
        return std::clamp(value, least_coefficient * least_coefficient, 0.5);
    };
    d_threshold_in_noise = threshold(evidence_in_noise / (window * link.rx_antennas));
    d_threshold_in_data = threshold(evidence_in_data / window);
}

void repeat_detector::restart_at(std::int64_t index)
{
    d_data_end = index;
    rewind_to(index);
}

void repeat_detector::rewind_to(std::int64_t index)
{
    d_next = index;
    d_first = d_filled = 0;
    d_peak.reset();
}

bool repeat_detector::refill(const sample_window& samples, std::int64_t end)
{
    d_filled -= d_first;
    d_table.keep(std::exchange(d_first, 0), d_filled);

    const std::int64_t from = d_next + std::int64_t(d_filled) * d_block.pairs;
    const auto count =
        std::clamp<std::int64_t>((end - from - d_block.period) / d_block.pairs, 0, batch);
    for (int antenna = 0; antenna < std::ssize(d_antennas); ++antenna)
        d_table.measure(antenna, samples.at(antenna, from), d_filled, count);
    d_filled += count;
    if (d_filled < std::size_t(d_blocks_per_window))
        return false;
    d_scores = d_table.scores(d_filled - d_blocks_per_window + 1);
    return true;
}

sync_candidate repeat_detector::candidate_here()
{
    double energy = 0;
    for (int antenna = 0; antenna < std::ssize(d_antennas); ++antenna) {
        d_antennas[antenna] = d_table.window(antenna, d_first);
        energy += d_antennas[antenna].energy / d_antennas.size();
    }
    return {d_next, antenna_weights(d_antennas).sum(),
            std::sqrt(energy / (d_blocks_per_window * d_block.pairs))};
}

std::optional<sync_candidate> repeat_detector::scan(const sample_window& samples, std::int64_t end)
{
    const int window_len = d_blocks_per_window * d_block.pairs;
    for (;; ++d_first, d_next += d_block.pairs) {
        if (d_peak && d_next > d_peak->index + window_len)
            return std::exchange(d_peak, std::nullopt);
        if (d_first + d_blocks_per_window > d_filled && !refill(samples, end))
            return std::nullopt;
        if (d_scores[d_first] <= (d_next < d_data_end ? d_threshold_in_data : d_threshold_in_noise))
            continue;

        const auto here = candidate_here();
        if (d_peak && merit(here.repeat) <= merit(d_peak->repeat))
            continue;
        // Louder but less exact, and far from the peak: the edge of the next transmitter's field.
        if (d_peak && d_next > d_peak->index + window_len / 2 &&
            here.repeat.coefficient() < d_peak->repeat.coefficient())
            return std::exchange(d_peak, std::nullopt);
        d_peak = here;
    }
}

} // namespace gr::mimopilot::kernel
