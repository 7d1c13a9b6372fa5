#pragma once

#include "kernel/estimation/adaptive_lmmse.h"
#include "kernel/hopping/block_tracker.h"

#include <optional>

namespace gr::mimopilot::kernel::hopping {

//! The channel estimator of a hopping link: LMMSE (22) or LS (23) over the pilots of many blocks.
class block_estimator
{
public:
    explicit block_estimator(const layout& link);

    //! With the smoothed tracker, first removes the phase noise and clock offset of each block.
    void process(rx_frame& frame);
    void process_as_received(rx_frame& frame);

    void assume_noise(double power) { d_known_noise = power; }
    void assume_profile(std::span<const float> tap_powers);

private:
    void take(const rx_frame& frame);
    void fit_and_track(tracker_kind kind);
    double change_of_phases();
    void estimate(rx_frame& frame);

    layout_ptr d_link; //!< Cut off after the blocks
    rx_frame d_blocks; //!< Holds only their pilots and nulls
    block_tracker d_tracker;
    pilot_fit d_pilots;
    std::unique_ptr<solver> d_least_squares;
    std::optional<adaptive_lmmse> d_lmmse;
    std::optional<double> d_known_noise;
    std::vector<float> d_phases; //!< [block]
    std::vector<float> d_noise;  //!< [rx]
};

} // namespace gr::mimopilot::kernel::hopping
