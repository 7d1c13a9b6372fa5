#pragma once

#include "kernel/vector_math.h"

#include <gnuradio/mimopilot/kernel/fft.h>
#include <gnuradio/mimopilot/kernel/layout.h>

#include <optional>

namespace gr::mimopilot::kernel::hopping {

//! The samples of a symbol that are transformed: with zero padding, also its echo.
inline int window_len(const layout& link)
{
    return link.fft_len + (link.zero_padded ? link.taps - 1 : 0);
}

/*!
 * Ma's J(ω) of (14): the energy on the nulls once an offset of ω radians a sample is removed.
 *
 * A guard band counts as nulls that stay in place. Else it could hide the ones that hop.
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
    //! The bottom of the valley that `offset` lies in.
    double descend(double offset) const;
    //! Evaluates J on a grid within `reach` of `centre`.
    void scan(double centre, double reach);
    //! First (15), within π of the scan's centre. Then, on each call, the next deepest valley.
    std::optional<double> next_minimum();
    //! The mean of J over all offsets.
    double mean() const { return d_lags[0].real(); }
    //! How many values J adds up.
    double looks() const { return d_looks; }

private:
    void add_dehopped(std::span<const cf> spectrum, int block);
    std::span<const cf> lag_sums(std::span<const float> power);

    const layout& d_link;
    int d_window, d_size;
    double d_looks;
    buffer<cf> d_guard; //!< [lag] The transform of where the guard band lies; empty without one
    fft d_to_spectrum, d_to_lags, d_to_grid;
    buffer<cf> d_padded, d_spectrum, d_lags, d_grid;
    buffer<float> d_power, d_dehopped_power;
    double d_centre = 0;
    long d_first = 0;            //!< The grid point at which the scan begins
    std::vector<float> d_values; //!< Of the scan; infinite in the valleys that were given out
};

} // namespace gr::mimopilot::kernel::hopping
