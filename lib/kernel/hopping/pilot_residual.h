#pragma once

#include "kernel/hopping/pilot_fit.h"

#include <gnuradio/mimopilot/kernel/rx_frame.h>

namespace gr::mimopilot::kernel::hopping {

//! Measures the noise by what `csi` and `rotations` leave unexplained of pilots and nulls.
class pilot_residual
{
public:
    explicit pilot_residual(const layout& link);

    //! Fills `noise`: a level for each antenna, raised on tones where an interferer stands out.
    void measure(rx_frame& frame);
    //! [rx, block, pilot] The received pilots with their rotations removed.
    std::span<const cf> straightened() const { return d_straightened; }
    //! [rx] The noise power away from interferers; above zero.
    std::span<const float> levels() const { return d_levels; }

private:
    void straighten(const rx_frame& frame);
    void compare(const rx_frame& frame);
    void find_levels(float floor);
    bool find_interference();

    const layout& d_link;
    std::vector<pilot> d_pilots;
    buffer<float> d_angles; //!< [block, pilot]
    buffer<cf> d_straightened;
    std::vector<float> d_looks;      //!< [bin] less their share of what the estimate used up
    std::vector<float> d_thresholds; //!< [bin]
    std::vector<float> d_power;      //!< [rx, bin] summed over the looks
    std::vector<float> d_levels;
    std::vector<char> d_jammed; //!< [bin]
};

} // namespace gr::mimopilot::kernel::hopping
