#pragma once

#include "frame_messages.h"

#include <gnuradio/mimopilot/kernel/demodulator.h>

namespace gr::mimopilot {

//! A frame's samples, and then what the receiver's connected ports carry of it.
struct frame_job {
    kernel::frame_info info;
    std::optional<double> time;
    kernel::buffer<kernel::cf> samples;
    int outputs = 0; //!< Stream outputs to fill
    frame_messages messages;

    pmt::pmt_t tag;
    kernel::buffer<kernel::cf> csi, symbols;
};

//! What one thread needs to finish jobs. The arrays between the stages stay in its core's cache.
class frame_worker
{
public:
    explicit frame_worker(const kernel::layout_ptr& link)
        : frame(*link), d_link(link), d_stages(link), d_reporter(link)
    {
    }

    void finish(frame_job& job)
    {
        frame.info = job.info;
        frame.time = job.time;
        frame.samples.swap(job.samples);
        d_stages.process(frame);

        const bool measured = job.outputs > 0 || job.messages.needs_report();
        const auto* report = measured ? &d_reporter.measure(frame) : nullptr;
        job.messages.make(*d_link, frame, report);
        if (job.outputs > 0) {
            job.tag = info_tag(frame);
            job.csi.assign(report->csi.begin(), report->csi.end());
        }
        if (job.outputs > 1) {
            job.symbols.resize(data_symbol_count(*d_link));
            copy_data_symbols(*d_link, frame, job.symbols);
        }
    }

    //! Free for other use between jobs.
    timed_frame frame;

private:
    kernel::layout_ptr d_link;
    kernel::demodulator d_stages;
    kernel::reporter d_reporter;
};

} // namespace gr::mimopilot
