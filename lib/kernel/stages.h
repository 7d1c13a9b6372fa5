#pragma once

#include <gnuradio/mimopilot/kernel/cfo_estimator.h>
#include <gnuradio/mimopilot/kernel/channel_estimator.h>
#include <gnuradio/mimopilot/kernel/deframer.h>
#include <gnuradio/mimopilot/kernel/detector.h>
#include <gnuradio/mimopilot/kernel/frame_decoder.h>
#include <gnuradio/mimopilot/kernel/phase_tracker.h>

#include <optional>

namespace gr::mimopilot::kernel {

//! One of each receive kernel after the frame sync. A sounding link lacks the last two.
struct stages {
    explicit stages(const layout_ptr& link) : cfo(link), deframe(link), estimate(link), track(link)
    {
        if (link->data.symbols > 0) {
            detect.emplace(link);
            decode.emplace(link);
        }
    }

    void from_spectra(rx_frame& frame)
    {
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

} // namespace gr::mimopilot::kernel
