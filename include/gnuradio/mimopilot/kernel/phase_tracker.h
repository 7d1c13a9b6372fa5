#pragma once

#include <gnuradio/mimopilot/kernel/rx_frame.h>

namespace gr::mimopilot::kernel {

namespace hopping {
class block_tracker;
}

/*!
 * Follows each user's common phase and clock offset through the frame, by training and pilots.
 *
 * Reads `training`, `grid` and `cir`; fills `csi`, `noise`, `rotations` and `drift`. How much the
 * phase is smoothed follows the phase noise that the frame shows.
 */
class MIMOPILOT_API phase_tracker
{
public:
    explicit phase_tracker(layout_ptr link);
    ~phase_tracker();

    void process(rx_frame& frame);
    //! Fills the same for a channel that is known to stand still, with `info.noise` everywhere.
    void hold(rx_frame& frame);

private:
    struct state;
    std::unique_ptr<state> d_state;
    //! In place of the state, on a hopping link.
    std::unique_ptr<hopping::block_tracker> d_hopping;
};

} // namespace gr::mimopilot::kernel
