#pragma once

#include "frame_block.h"
#include "large_inputs.h"
#include "names.h"
#include "stream_clock.h"
#include "timed_frame.h"

#include <gnuradio/mimopilot/kernel/frame_sync.h>

#include <atomic>
#include <utility>

namespace gr::mimopilot {

/*!
 * Finds the frames in the streams of an `antenna_input`.
 *
 * The last sample pushed stays in the inputs. Without it the scheduler would end the block as
 * soon as the stream ends, with no call in which to deliver what the frame sync still holds.
 */
template <typename Interface>
class antenna_block : public Interface, public frame_block, public large_inputs
{
public:
    std::uint64_t lost_samples() const final { return d_lost_samples; }
    std::uint64_t gaps() const final { return d_gaps; }

    bool start() final
    {
        restore_rate();
        return frame_block::start();
    }

protected:
    explicit antenna_block(const kernel::layout_ptr& link)
        : d_link(link), d_run(std::in_place, link), d_antennas(link->rx_antennas)
    {
        set_input_signature(
            io_signature::make(link->rx_antennas, link->rx_antennas, sizeof(kernel::cf)));
    }

    void restart() override
    {
        if (d_run->index > 0)
            d_run.emplace(d_link);
    }

    bool ended() const override { return d_run->stream == stream_state::drained; }

    //! Whether samples have arrived that the frame sync has not seen.
    bool input_waits() const { return unseen().items > 0; }

    //! The next frame in this call's input, if there is one.
    bool find_frame(timed_frame& frame)
    {
        run& now = *d_run;
        while (!now.sync.next(frame)) {
            if (now.gap > 0)
                cross_gap();
            else if (d_fresh > 0)
                advance();
            else if (now.stream == stream_state::open && stream_is_over())
                end_stream();
            else {
                if (now.stream == stream_state::over)
                    now.stream = stream_state::drained;
                return false;
            }
        }
        frame.time = now.clock.time_of(frame.info.start);
        return true;
    }

    const kernel::layout_ptr d_link;

private:
    enum class stream_state { open, over, drained };

    struct run {
        explicit run(const kernel::layout_ptr& link) : sync(link), clock(link->sample_rate) {}

        kernel::frame_sync sync;
        stream_clock clock;
        std::int64_t index = 0; //!< Of the next sample, lost ones counted
        int held = 0;           //!< Samples pushed but left in the inputs
        std::int64_t gap = 0;   //!< Samples to skip once the frames before them are out
        stream_state stream = stream_state::open;
    };

    //! Samples beyond the held one on all inputs, and whether some input will never have more.
    input_state unseen() const
    {
        input_state all{std::numeric_limits<int>::max(), false};
        for (int i = 0; i < d_link->rx_antennas; ++i) {
            const input_state each = state_of(*detail(), i);
            all.items = std::min(all.items, each.items - d_run->held);
            all.ended |= each.ended && each.items <= d_run->held;
        }
        return all;
    }

    bool stream_is_over() const { return unseen().ended; }

    void require(gr_vector_int& required) final
    {
        std::ranges::fill(required, d_run->held + (stream_is_over() ? 0 : 1));
    }

    void begin_work(work_input& input) final
    {
        d_fresh =
            std::clamp(std::ranges::min(input.available) - d_run->held, 0, samples_per_call());
        for (std::size_t i = 0; i < d_antennas.size(); ++i)
            d_antennas[i] = static_cast<const kernel::cf*>(input.items[i]) + d_run->held;
        get_tags_in_range(d_times, 0, offset(), offset() + d_fresh, names().rx_time);
        std::ranges::sort(d_times, std::greater(), &tag_t::offset);
    }

    std::uint64_t offset() { return nitems_read(0) + d_run->held; }

    //! Pushes samples up to the next `rx_time` tag, or follows the tag if it is on the next one.
    void advance()
    {
        if (!d_times.empty() && d_times.back().offset == offset())
            return follow_tag();
        const std::size_t before_tag = d_times.empty() ? d_fresh : d_times.back().offset - offset();
        const int taken = d_run->sync.push(d_antennas, before_tag);
        if (taken == 0)
            return;
        for (auto& samples : d_antennas)
            samples += taken;
        d_fresh -= taken;
        d_run->index += taken;
        consume_each(taken - 1 + std::exchange(d_run->held, 1));
    }

    void follow_tag()
    {
        const auto time = radio_time::from(d_times.back().value);
        if (time) {
            // The tag is met again after the gap, and then agrees with the index.
            d_run->gap = d_run->clock.lost_before(d_run->index, *time);
            if (d_run->gap > 0)
                return d_run->sync.finish();
            d_run->clock.set(d_run->index, *time);
            follow_rate();
        }
        d_times.pop_back();
    }

    //! A radio says what rate it really runs at, which may not quite be the link's.
    void follow_rate()
    {
        std::vector<tag_t> rates;
        get_tags_in_range(rates, 0, offset(), offset() + 1, names().rx_rate);
        for (const tag_t& tag : rates)
            if (pmt::is_real(tag.value) && pmt::to_double(tag.value) >= 1)
                d_run->clock.set_rate(pmt::to_double(tag.value));
    }

    void end_stream()
    {
        d_run->sync.finish();
        d_run->stream = stream_state::over;
    }

    void cross_gap()
    {
        const std::int64_t lost = std::exchange(d_run->gap, 0);
        d_run->sync.skip(lost);
        d_run->index += lost;
        d_lost_samples += lost;
        ++d_gaps;
    }

    std::optional<run> d_run;
    std::vector<const kernel::cf*> d_antennas; //!< The next sample to push
    int d_fresh = 0;                           //!< Samples left to push in this call
    std::vector<tag_t> d_times;                //!< Their `rx_time` tags, the next one last
    std::atomic<std::uint64_t> d_lost_samples = 0, d_gaps = 0;
};

} // namespace gr::mimopilot
