#include <gnuradio/mimopilot/kernel/frame_sync.h>

#include "kernel/hopping/continuous_sync.h"
#include "kernel/sync/cut_out.h"
#include "kernel/sync/interference_filter.h"

#include <cmath>
#include <utility>

namespace gr::mimopilot::kernel {
namespace {

constexpr std::size_t least_chunk = 8192;

//! Room for new samples. More of it means fewer moves of old ones, while all fits the cache.
std::size_t spare_room(const layout& link)
{
    return std::max<std::size_t>(
        {least_chunk, 3 * least_chunk / link.rx_antennas, std::size_t(link.frame_len)});
}

} // namespace

struct frame_sync::state {
    explicit state(layout_ptr tables)
        : link(std::move(tables)), detector(*link), locator(*link),
          lines(link->rx_antennas, link->sync.length + 2 * locator.reach()),
          look_back(3 * link->sync.length), lead_in(look_back + locator.reach()),
          lead_out(detector.lookahead() + link->sync.length + locator.reach()),
          samples(link->rx_antennas, lead_in + 2 * lead_out + link->frame_len + spare_room(*link))
    {
        restart_at(0);
    }

    void restart_at(std::int64_t index)
    {
        // Zeros before the stream let a frame at its very first sample look like any other.
        samples.restart_at(index - lead_in);
        samples.append_zeros(lead_in);
        detector.restart_at(settled = index - link->sync.period);
        lines.clear();
        begin = end = index;
        last_start = std::numeric_limits<std::int64_t>::min();
        finished = false;
        candidate.reset();
        found.reset();
    }

    void forget_old_samples()
    {
        const std::int64_t needed = (candidate ? candidate->index : detector.earliest()) - lead_in;
        samples.forget_before(found ? std::min(needed, found->start) : needed);
    }

    //! If an interferer lies about the candidate, cancels it and turns the search back a little.
    bool cancels_interferer(const sync_candidate& at)
    {
        // The last frame's training may have lines of its own.
        if (at.index < last_start + (link->data.symbols > 0 ? link->data.start : link->frame_len))
            return false;
        const std::int64_t back = std::max(settled, at.index - look_back);
        const int reach = locator.reach();
        if (!lines.examine(samples,
                           {.start = std::max(begin, back - reach),
                            .first = std::max(begin, at.index - reach),
                            .last = std::min(end, at.index + link->sync.length + reach),
                            .rms = at.rms},
                           found.has_value()))
            return false;
        lines.run(samples, end);
        detector.rewind_to(settled = back);
        return true;
    }

    //! Searches on until a frame is found, or the samples run out.
    void search()
    {
        while (!found) {
            if (!candidate)
                candidate = detector.scan(samples, samples.end());
            if (!candidate ||
                candidate->index + link->sync.length + locator.reach() > samples.end())
                return;
            const auto at = *std::exchange(candidate, std::nullopt);
            found = locator.locate(samples, at);
            if (cancels_interferer(at) ||
                (found && found->start < last_start + link->sync.length / 2))
                found.reset();
        }
        // Do not point before the stream only to leave room for a skirt that was not received.
        if (found->start < begin && found->first_path >= begin - 1)
            found->start = begin;
        last_start = found->start;
        detector.expect_data_until(found->start + link->frame_len - link->sync.length / 2);
    }

    layout_ptr link;
    repeat_detector detector;
    frame_locator locator;
    interference_filter lines;
    int look_back; //!< An interferer may have hidden a sync field this far before it is seen
    int lead_in, lead_out;
    sample_window samples;
    std::int64_t begin = 0, end = 0; //!< Of the unbroken run of samples pushed
    std::int64_t last_start = 0;
    std::int64_t settled = 0; //!< The search never turns back further
    bool finished = false;
    std::optional<sync_candidate> candidate; //!< Waiting for the samples around it
    std::optional<located_frame> found;      //!< Waiting for its last sample
};

frame_sync::frame_sync(layout_ptr link)
{
    if (link->sync.probes.empty())
        d_hopping = std::make_unique<hopping::continuous_sync>(std::move(link));
    else
        d_state = std::make_unique<state>(std::move(link));
}

frame_sync::~frame_sync() = default;

std::size_t frame_sync::push(std::span<const cf* const> antennas, std::size_t count)
{
    if (d_hopping)
        return d_hopping->push(antennas, count);
    auto& s = *d_state;
    if (s.finished)
        skip(0);
    if (s.samples.room() < s.lead_out + std::min(count, least_chunk / 2))
        s.forget_old_samples();
    // Room stays for the zeros that `finish` adds. Small pieces stay in the cache.
    count = std::min({count, s.samples.room() - s.lead_out, least_chunk});
    s.samples.append(antennas, count);
    s.end += count;
    s.lines.run(s.samples, s.end);
    return count;
}

bool frame_sync::next(rx_frame& frame)
{
    if (d_hopping)
        return d_hopping->next(frame);
    auto& s = *d_state;
    if (!s.found)
        s.search();
    if (!s.found)
        return false;
    // At the end of a stream, a start that is a little late must not cost the last frame.
    const int allowance = s.finished ? std::min(s.link->taps, s.locator.reach()) : 0;
    if (s.found->start + s.link->frame_len > s.end + allowance)
        return false;
    cut_out(*s.link, s.samples, *s.found, frame);
    s.found.reset();
    return true;
}

void frame_sync::finish()
{
    if (d_hopping)
        return d_hopping->finish();
    if (!std::exchange(d_state->finished, true))
        d_state->samples.append_zeros(d_state->lead_out);
}

void frame_sync::skip(std::int64_t lost)
{
    if (d_hopping)
        return d_hopping->skip(lost);
    d_state->restart_at(d_state->end + lost);
}

} // namespace gr::mimopilot::kernel
