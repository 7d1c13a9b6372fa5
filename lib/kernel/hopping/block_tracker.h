#pragma once

#include "kernel/estimation/csi_transform.h"
#include "kernel/hopping/pilot_residual.h"
#include "kernel/tracking/phase_smoother.h"
#include "kernel/tracking/pilot_matcher.h"

namespace gr::mimopilot::kernel::hopping {

/*!
 * The phase tracker of a hopping link.
 *
 * `printed` is Ma (26): each symbol's phase from its own pilots, by least squares over them and
 * the antennas. `smoothed` joins those phases over the frame, and follows the clock offset too.
 */
class block_tracker
{
public:
    explicit block_tracker(layout_ptr link);

    void process(rx_frame& frame) { process(frame, d_link->hopping.tracker); }
    void process(rx_frame& frame, tracker_kind kind);
    void hold(rx_frame& frame);

    //! Of the frame that was last processed.
    const pilot_residual& residual() const { return d_residual; }

private:
    void follow_each_symbol(rx_frame& frame);
    void follow_smoothly(rx_frame& frame);

    layout_ptr d_link;
    csi_transform d_to_csi;
    pilot_matcher d_pilots;
    pilot_residual d_residual;
    std::vector<phase_observation> d_observations;
    phase_smoother d_smoother;
};

} // namespace gr::mimopilot::kernel::hopping
