#pragma once

#include "planes.h"

#include <gnuradio/mimopilot/kernel/channel_config.h>

#include <cstdint>

namespace gr::mimopilot::kernel::simulation {

//! One user's delay and clock offset. Positions count from a frame's first input sample.
class resampler
{
public:
    resampler(const channel_config& config, int user);

    //! What lets every user's filter see far enough ahead.
    static int latency(const channel_config& config);
    //! The most input samples that an output looks back.
    int history() const;
    //! Of the sample that arrives `elapsed` samples after the frame's start; without the latency.
    double delay_at(double elapsed) const;

    void process(planes in, std::int64_t position, planes out, int count) const;

private:
    const channel_config& d_config;
    const channel_user& d_user;
    int d_latency;
    int d_half_len = 0;           //!< Of the filters; zero for a whole, steady delay
    int d_hold = block_len;       //!< Samples for which one filter serves
    std::vector<float> d_filters; //!< [fraction, tap]
};

} // namespace gr::mimopilot::kernel::simulation
