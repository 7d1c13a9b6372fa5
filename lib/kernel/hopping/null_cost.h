#pragma once

#include "kernel/vector_math.h"

#include <gnuradio/mimopilot/kernel/fft.h>
#include <gnuradio/mimopilot/kernel/layout.h>

namespace gr::mimopilot::kernel::hopping {

//! The samples of a symbol that are transformed: with zero padding, also its echo.
inline int window_len(const layout& link)
{
    return link.fft_len + (link.zero_padded ? link.taps - 1 : 0);
}

/*!
 * Ma's J(ω) of (14): the energy on the nulls once an offset of ω radians a sample is removed.
 *
 * J is a trigonometric polynomial whose coefficients are the lag sums of the dehopped blocks.
 * Transforms give those, and then J over the whole range, in N log N operations for each block.
 */
class null_cost
{
public:
    explicit null_cost(const layout& link);

    //! Takes a frame's samples, [rx, sample].
    void measure(std::span<const cf> samples);

    struct point {
        double value, slope, curvature;
    };
    point at(double offset) const;
    //! (15), within `reach` of `centre`; the result is within π of it.
    double minimum(double centre, double reach);
    //! The mean of J over all offsets.
    double mean() const { return d_lags[0].real(); }
    //! How many values J adds up.
    double looks() const { return d_looks; }

private:
    void add_dehopped(std::span<const cf> spectrum, int block);

    const layout& d_link;
    int d_window, d_size;
    double d_looks;
    //! [lag] For nulls that stay in place: the transform of where they lie. Else empty.
    buffer<cf> d_still_nulls;
    fft d_to_spectrum, d_to_lags, d_to_grid;
    buffer<cf> d_padded, d_spectrum, d_lags, d_grid;
    buffer<float> d_power;
};

} // namespace gr::mimopilot::kernel::hopping
