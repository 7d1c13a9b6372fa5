#include <gnuradio/mimopilot/kernel/demodulator.h>

#include <gnuradio/mimopilot/kernel/cfo_estimator.h>
#include <gnuradio/mimopilot/kernel/channel_estimator.h>
#include <gnuradio/mimopilot/kernel/deframer.h>
#include <gnuradio/mimopilot/kernel/detector.h>
#include <gnuradio/mimopilot/kernel/frame_decoder.h>
#include <gnuradio/mimopilot/kernel/phase_tracker.h>

#include <optional>

namespace gr::mimopilot::kernel {

struct demodulator::state {
    explicit state(const layout_ptr& link) : cfo(link), deframe(link), estimate(link), track(link)
    {
        if (link->data.symbols > 0) {
            detect.emplace(link);
            decode.emplace(link);
        }
    }

    void from_corrected_samples(rx_frame& frame)
    {
        deframe.process(frame);
        estimate.process(frame);
        track.process(frame);
        from_tracked_grid(frame);
    }

    void from_tracked_grid(rx_frame& frame)
    {
        if (!detect)
            return;
        detect->process(frame);
        decode->process(frame);
    }

    cfo_estimator cfo;
    deframer deframe;
    channel_estimator estimate;
    phase_tracker track;
    std::optional<detector> detect;
    std::optional<frame_decoder> decode;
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
