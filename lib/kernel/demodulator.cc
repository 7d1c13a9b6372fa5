#include <gnuradio/mimopilot/kernel/demodulator.h>

#include "kernel/retry/retrier.h"

namespace gr::mimopilot::kernel {

struct demodulator::state : stages {
    explicit state(const layout_ptr& tables) : stages(tables), link(tables) {}

    void from_corrected_samples(rx_frame& frame)
    {
        deframe.process(frame);
        from_spectra(frame);
        if (!retrier::is_worth_it(*link, frame))
            return;
        if (!retry)
            retry.emplace(link, *this);
        retry->process(frame);
    }

    layout_ptr link;
    std::optional<retrier> retry; //!< Made when a frame first needs it
};

demodulator::demodulator(layout_ptr link) : d_state(std::make_unique<state>(link)) {}

demodulator::~demodulator() = default;

void demodulator::process(rx_frame& frame)
{
    d_state->cfo.process(frame);
    d_state->from_corrected_samples(frame);
}

void demodulator::process_at_known_cfo(rx_frame& frame)
{
    d_state->cfo.correct(frame);
    d_state->from_corrected_samples(frame);
}

void demodulator::process_at_known_channel(rx_frame& frame)
{
    d_state->cfo.correct(frame);
    d_state->deframe.process(frame);
    d_state->track.hold(frame);
    d_state->from_tracked_grid(frame);
}

} // namespace gr::mimopilot::kernel
