#pragma once

#include <gnuradio/mimopilot/kernel/rx_frame.h>

namespace gr::mimopilot::kernel {

struct detector_state;

/*!
 * Separates the streams on each tone and gives max-log soft bits.
 *
 *     grid[r, s, b] = Σ_user rotation[user, s](b) · Σ_tx csi[r, tx, b] · amplitude · x + noise
 *
 * An LLR has 4 steps to the natural-log unit and saturates at ±127. Where a user's LLRs would
 * average more than 24, they are all turned down to about that, and none loses its sign by it.
 *
 * Output is always finite. A `csi` value that is not counts as zero, and an antenna is left out on
 * bins where it has no `csi` or no finite `noise`. Its SNR is taken to be at most 80 dB.
 * Off the data bins, and where nothing is known, `equalised` and `llrs` are zero.
 */
class MIMOPILOT_API detector
{
public:
    explicit detector(layout_ptr link);
    ~detector();

    //! Reads grid, csi, noise and rotations; fills equalised, llrs and evm.
    void process(rx_frame& frame);

private:
    std::unique_ptr<detector_state> d_state;
};

} // namespace gr::mimopilot::kernel
