#pragma once

#include "kernel/retry/replica.h"
#include "kernel/tracking/phase_smoother.h"

namespace gr::mimopilot::kernel {

//! Takes a replica of the data for training, which is tens of times longer than the real one.
class data_refiner
{
public:
    explicit data_refiner(const layout& link);

    //! Improves `rotations`, `csi` and `noise`.
    void refine(replica& sent, rx_frame& frame);

private:
    void compare(replica& sent, const rx_frame& frame);
    void refine_phases(replica& sent, int user, rx_frame& frame);
    void refine_channel(const replica& sent, int tx, rx_frame& frame);
    void refine_noise(int rx, rx_frame& frame);
    std::span<cf> residual(int rx, int symbol);

    const layout& d_link;
    std::vector<phase_observation> d_observations;
    phase_smoother d_smoother;
    buffer<cf> d_residual; //!< [rx, symbol, bin]
    buffer<cf> d_weights;  //!< [rx, bin] reciprocal of the noise
    buffer<cf> d_line;     //!< [bin]
    buffer<float> d_power; //!< [bin]
};

} // namespace gr::mimopilot::kernel
