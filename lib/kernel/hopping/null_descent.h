#pragma once

#include <gnuradio/mimopilot/kernel/layout.h>

namespace gr::mimopilot::kernel::hopping {

/*!
 * The adaptive estimator: one LMS step down each block's own part of J(ω), and no search.
 *
 * It starts at zero and pulls in about half a subcarrier spacing. The step of block k is
 * 2/(k + 2) over the curvature that the frame's power gives one block.
 */
class null_descent
{
public:
    explicit null_descent(const layout& link);

    //! The offset of a frame's samples, [rx, sample], in radians a sample.
    double run(std::span<const cf> samples);

private:
    double slope(std::span<const cf> samples, int block, double offset);

    const layout& d_link;
    buffer<cf> d_times, d_turned;
};

} // namespace gr::mimopilot::kernel::hopping
