#include "kernel/hopping/continuous_sync.h"

#include "kernel/sync/cut_out.h"

#include <utility>

namespace gr::mimopilot::kernel::hopping {
namespace {

constexpr std::size_t chunk = 8192;

} // namespace

continuous_sync::continuous_sync(layout_ptr link)
    : d_link(std::move(link)), d_finder(*d_link), d_margin(d_link->symbol_len()),
      d_samples(d_link->rx_antennas, 2 * (d_link->frame_len + chunk) + 8 * d_margin)
{
    skip(0);
}

void continuous_sync::skip(std::int64_t lost)
{
    d_begin = d_end += lost;
    d_origin = d_begin - d_margin;
    d_samples.restart_at(d_origin - d_margin);
    d_samples.append_zeros(2 * d_margin);
    d_finished = d_is_pending = false;
    d_last.reset();
}

void continuous_sync::finish()
{
    if (!std::exchange(d_finished, true))
        d_samples.append_zeros(d_margin);
}

std::size_t continuous_sync::push(std::span<const cf* const> antennas, std::size_t count)
{
    if (d_finished)
        skip(0);
    count = std::min(count, chunk);
    if (d_samples.room() < d_margin + count)
        d_samples.forget_before((d_is_pending ? d_last->start : d_origin) - d_margin);
    // Room stays for the zeros that `finish` adds.
    count = std::min(count, d_samples.room() - d_margin);
    d_samples.append(antennas, count);
    d_end += count;
    return count;
}

//! Searches on until a frame is found, or the samples run out.
void continuous_sync::search()
{
    while (!d_is_pending && d_origin + d_finder.length() <= d_samples.end()) {
        // A frame starts inside another only if that was cut short, and then has its offset.
        const bool is_inside =
            d_last && d_origin + d_finder.stride() + d_margin < d_last->start + d_link->frame_len;
        auto found = d_finder.find(d_samples, d_origin,
                                   is_inside ? std::optional(d_last->offset) : std::nullopt);
        d_origin += d_finder.stride();
        if (!found)
            continue;
        // Do not point before the stream only to leave room for a skirt that was not received.
        if (found->start < d_begin && found->first_path >= d_begin - 1)
            found->start = d_begin;
        // The frame was found by its pilots' return, so it lasted at least until then.
        d_origin = found->start + (d_link->hopping.revisit + 1) * d_link->symbol_len();
        d_last = found;
        d_is_pending = true;
    }
}

bool continuous_sync::next(rx_frame& frame)
{
    search();
    // At the end of a stream, a start that is a little late must not cost the last frame.
    const int allowance = d_finished ? d_link->taps : 0;
    if (!d_is_pending || d_last->start + d_link->frame_len > d_end + allowance)
        return false;
    cut_out(*d_link, d_samples, *d_last, frame);
    d_is_pending = false;
    return true;
}

} // namespace gr::mimopilot::kernel::hopping
