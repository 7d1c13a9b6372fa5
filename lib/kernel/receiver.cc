#include <gnuradio/mimopilot/kernel/receiver.h>

#include <gnuradio/mimopilot/kernel/demodulator.h>
#include <gnuradio/mimopilot/kernel/frame_sync.h>

namespace gr::mimopilot::kernel {

struct receiver::state {
    explicit state(const layout_ptr& link) : sync(link), stages(link), reports(link), frame(*link)
    {
    }

    frame_sync sync;
    demodulator stages;
    reporter reports;
    rx_frame frame;
};

receiver::receiver(layout_ptr link) : d_state(std::make_unique<state>(link)) {}

receiver::~receiver() = default;

std::size_t receiver::push(std::span<const cf* const> antennas, std::size_t count)
{
    return d_state->sync.push(antennas, count);
}

void receiver::finish()
{
    d_state->sync.finish();
}

void receiver::skip(std::int64_t lost)
{
    d_state->sync.skip(lost);
}

bool receiver::next()
{
    if (!d_state->sync.next(d_state->frame))
        return false;
    d_state->stages.process(d_state->frame);
    return true;
}

const rx_frame& receiver::frame() const
{
    return d_state->frame;
}

const frame_report& receiver::report()
{
    return d_state->reports.measure(d_state->frame);
}

} // namespace gr::mimopilot::kernel
