#include "air.h"

#include <cmath>
#include <numbers>

namespace gr::mimopilot::sim {

void air::add(emission sent)
{
    d_known_until = std::max(d_known_until, sent.end());
    if (sent.samples.empty())
        return;
    if (d_frame_len)
        find_frames(sent);
    d_emissions.push_back(std::move(sent));
}

void air::find_frames(const emission& sent)
{
    const auto is_silent = [&](int64_t sample) {
        for (size_t n = sample - sent.start; n < sent.samples.size(); n += sent.length)
            if (sent.samples[n] != cf())
                return false;
        return true;
    };
    for (int64_t sample = std::max(sent.start, d_frame_end); sample < sent.end();) {
        if (is_silent(sample)) {
            ++sample;
            continue;
        }
        d_frame_starts.push_back(sample);
        sample = d_frame_end = sample + d_frame_len;
    }
}

std::optional<int64_t> air::next_frame(int64_t sample) const
{
    const auto next = std::ranges::lower_bound(d_frame_starts, sample);
    return next == d_frame_starts.end() ? std::nullopt : std::optional(*next);
}

void air::forget_before(int64_t sample)
{
    while (!d_emissions.empty() && d_emissions.front().end() <= sample)
        d_emissions.pop_front();
    while (!d_frame_starts.empty() && d_frame_starts.front() < sample)
        d_frame_starts.pop_front();
}

int64_t air::waiting(int64_t now) const
{
    int64_t count = 0;
    for (auto sent = d_emissions.rbegin(); sent != d_emissions.rend() && sent->end() > now; ++sent)
        count += sent->end() - std::max(now, sent->start);
    return count;
}

void air::listen(int64_t start, int64_t count, double frequency, double rate,
                 std::span<cf> antennas) const
{
    std::ranges::fill(antennas, cf());
    for (const emission& sent : d_emissions) {
        if (sent.start >= start + count)
            break;
        const int64_t first = std::max(start, sent.start);
        const int64_t overlap = std::min(start + count, sent.end()) - first;
        const double cycles = (sent.frequency - frequency) / rate;
        if (overlap <= 0 || std::abs(cycles) > 0.5)
            continue;
        const size_t rows = std::min(antennas.size() / count, sent.samples.size() / sent.length);
        for (size_t antenna = 0; antenna < rows; ++antenna) {
            cf* heard = &antennas[antenna * count + (first - start)];
            std::copy_n(&sent.samples[antenna * sent.length + (first - sent.start)], overlap,
                        heard);
            for (int64_t n = 0; cycles != 0 && n < overlap; ++n)
                heard[n] *= cf(std::polar(1.0, 2 * std::numbers::pi * cycles * (first + n)));
        }
    }
}

} // namespace gr::mimopilot::sim
