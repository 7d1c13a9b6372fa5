#pragma once

#include "kernel/estimation/training_residual.h"

#include <gnuradio/mimopilot/kernel/rx_frame.h>

namespace gr::mimopilot::kernel {

//! Fills `noise`: one level for each antenna, raised on tones where an interferer stands out.
class noise_map
{
public:
    noise_map(const layout& link, const training_model& model);

    void measure(const training_residual& residual, rx_frame& frame);

private:
    bool find_interference(const training_residual& residual);

    const layout& d_link;
    const training_model& d_model;
    std::vector<float> d_levels; //!< [rx]
    std::vector<float> d_excess; //!< [training bin] residual over the level, mean over antennas
    std::vector<char> d_jammed;  //!< [training bin]
};

} // namespace gr::mimopilot::kernel
