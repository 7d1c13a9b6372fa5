#pragma once

#include "kernel/sync/line_canceller.h"

namespace gr::mimopilot::kernel {

/*!
 * Keeps interfering carriers out of the stream. A carrier repeats as a sync field does, so it
 * shows itself as a candidate of the frame sync, and a clean stream costs next to nothing.
 */
class interference_filter
{
public:
    //! Samples `first` to `last`, about a candidate. A new carrier is cancelled from `start` on.
    struct stretch {
        std::int64_t start, first, last;
        double rms;
    };

    interference_filter(int antennas, int longest) : d_longest(longest), d_finder(antennas, longest)
    {
    }

    void clear()
    {
        d_cancellers.clear();
        d_last_look.reset();
    }

    //! To be called after new samples, up to `end`, are appended.
    void run(sample_window& samples, std::int64_t end)
    {
        for (auto& canceller : d_cancellers)
            canceller.run(samples, end);
    }

    //! True if it found a carrier, which the next `run` removes. Frames are looked at more rarely.
    bool examine(const sample_window& samples, stretch about, bool is_frame)
    {
        if (d_last_look && about.first < *d_last_look + (is_frame ? 128 : 1) * d_longest)
            return false;
        std::erase_if(d_cancellers,
                      [&](const auto& old) { return old.stopped_before(about.first); });
        auto line = d_cancellers.size() < most_lines
                        ? d_finder.find(samples, about.first, about.last - about.first, about.rms)
                        : std::nullopt;
        // A second carrier may hide behind the first, so a find leaves the next look free.
        d_last_look = line ? std::nullopt : std::optional(about.first);
        if (line)
            d_cancellers.emplace_back(std::move(*line), about.start);
        return line.has_value();
    }

private:
    static constexpr std::size_t most_lines = 4;

    std::int64_t d_longest;
    line_finder d_finder;
    std::vector<line_canceller> d_cancellers;
    std::optional<std::int64_t> d_last_look;
};

} // namespace gr::mimopilot::kernel
