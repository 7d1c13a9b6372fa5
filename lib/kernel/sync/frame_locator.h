#pragma once

#include "kernel/sync/fine_timing.h"
#include "kernel/sync/repeat_detector.h"

namespace gr::mimopilot::kernel {

struct located_frame {
    std::int64_t start;
    std::int64_t first_path; //!< Where the frame begins on the earliest clear path
    double offset;           //!< Carrier offset, in radians a sample
    double rms;              //!< Of the samples, with DC
    double noise;            //!< Power per sample
};

//! The second stage of the frame sync: is a candidate a frame, and at which time and offset?
class frame_locator
{
public:
    explicit frame_locator(const layout& link);

    std::optional<located_frame> locate(const sample_window& samples,
                                        const sync_candidate& candidate);
    //! Samples are read, and a start may lie, up to this far before a candidate or after its field.
    int reach() const { return d_reach; }

private:
    struct hypothesis {
        int cycles;
        delay_window window;
    };

    double take_neighbourhood(const sample_window& samples, const sync_candidate& candidate);
    void quieten_noisy_antennas();
    hypothesis search_offsets(double fraction);
    int resolve_period(const delay_window& window) const;
    repetition repetition_at(int shift, repetition_window window) const;
    const cf* field(int shift) const { return d_samples.data() + d_reach + shift; }

    const layout& d_link;
    probe_matcher d_matcher;
    fine_timing d_timing;
    int d_reach;
    int d_length;
    buffer<cf> d_samples; //!< [rx, sample] about the candidate, at unit scale
    std::vector<repetition> d_antennas;
    double d_last_offset = 0;
};

} // namespace gr::mimopilot::kernel
