#pragma once

#include "kernel/vector_math.h"

#include <gnuradio/mimopilot/kernel/fft.h>
#include <gnuradio/mimopilot/kernel/layout.h>

namespace gr::mimopilot::kernel {

//! The lags at which a response is concentrated, and how unlikely that is by chance.
struct delay_window {
    int first = 0; //!< Modulo the spacing of the copies
    int width = 0;
    double concentration = 0; //!< Log-likelihood ratio for each degree of freedom
};

/*!
 * Deconvolves the two periods of each sync probe. With the right carrier offset that gives the
 * impulse response, which is short; with anything else the energy spreads over all lags.
 *
 * A row is one probe on one antenna.
 */
class probe_matcher
{
public:
    explicit probe_matcher(const layout& link);

    //! Reads a field that starts at `field` on the first antenna, less an offset in rad/sample.
    void load(const cf* field, std::size_t antenna_stride, double offset);
    //! Deconvolves what is loaded, supposing a further offset of whole cycles a period.
    delay_window match(int cycles);

    //! Independent values in what is loaded: few for a tone, or for one signal on all antennas.
    double degrees_of_freedom();
    //! Whether the last match holds in both periods, and not in one alone.
    bool periods_agree(const delay_window& window);

    // Of the last match
    std::span<const cf> responses() const { return d_responses; } //!< [row, lag]
    std::span<const float> profile() const { return d_profile; }  //!< [lag modulo spacing]
    //! Noise power in each bin of the sum of the periods, in the units of the profile's sum.
    double noise_per_bin() const;

    int spacing() const { return d_period / d_copies; }
    int widest() const { return d_widest; }
    int occupied_bins() const { return d_occupied; }
    //! [bin] Unit magnitude on the bins that the first probe occupies, zero elsewhere.
    std::span<const cf> filter() const { return row(d_filters, 0, d_period); }

private:
    void deconvolve(const buffer<cf>& spectra, buffer<cf>& responses, buffer<float>& profile);

    const layout& d_link;
    int d_period, d_copies, d_rows, d_widest, d_occupied = 0;
    int d_cycles = 0;
    fft d_forward, d_inverse;
    buffer<cf> d_filters; //!< [probe, bin]
    buffer<cf> d_periods, d_sums, d_differences, d_sum_spectra, d_difference_spectra, d_product;
    buffer<cf> d_responses, d_difference_responses;
    buffer<float> d_profile, d_difference_profile;
    buffer<float> d_bin_powers; //!< Summed over the rows, as is the next
    buffer<cf> d_neighbours;    //!< Each bin's conjugate times the next bin
};

} // namespace gr::mimopilot::kernel
