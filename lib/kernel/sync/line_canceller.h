#pragma once

#include "kernel/sync/line_finder.h"

namespace gr::mimopilot::kernel {

/*!
 * Subtracts a carrier from the stream, in place and without delay, until the carrier goes away.
 *
 * A Kalman filter predicts each block's amplitudes and frequency from the blocks before it. So
 * the notch is wide between frames, and as narrow within them as the carrier's phase noise allows.
 */
class line_canceller
{
public:
    line_canceller(spectral_line line, std::int64_t start);

    //! Goes on from where it stopped. The result does not depend on the stops.
    void run(sample_window& samples, std::int64_t end);
    //! Whether it had given up by this sample, after a fair trial.
    bool stopped_before(std::int64_t index) const;

private:
    struct surprise {
        double power, noise; //!< Of the amplitudes' errors, as seen and as noise explains
        double turn;         //!< The part of them that is a common phase
        double agreement;    //!< With those of the block before, from −1 to 1
        double benefit;      //!< The power that the prediction took away
    };
    surprise measure();
    void update();
    void begin_block();
    double level() const;

    spectral_line d_line; //!< At the start of the block
    std::int64_t d_trial_end, d_next;
    bool d_stopped = false;
    buffer<cf> d_carrier, d_residual;
    std::vector<cf> d_errors;
    // Of an amplitude and of its change in a block
    double d_variance, d_covariance, d_rate_variance;
    double d_wander; //!< The variance that a block adds to the phase
    double d_benefit = 0;
};

} // namespace gr::mimopilot::kernel
