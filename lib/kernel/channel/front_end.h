#pragma once

#include "oscillator.h"

#include <gnuradio/mimopilot/kernel/channel_config.h>

namespace gr::mimopilot::kernel::simulation {

//! What happens at the receiver: the interferer, phase noise, noise, then the mixer's faults.
class front_end
{
public:
    front_end(const channel_config& config, random_stream stream);

    double noise_power() const;
    void begin_frame(std::int64_t frame);
    void process(antenna_blocks& samples, std::int64_t position, int count);

    oscillator phase_noise;
    oscillator interferer;

private:
    const channel_config& d_config;
    std::vector<cf> d_interferer_gains; //!< [rx]
    std::vector<noise_source> d_noise;  //!< [rx]
};

} // namespace gr::mimopilot::kernel::simulation
