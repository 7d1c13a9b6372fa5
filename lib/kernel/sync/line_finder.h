#pragma once

#include "kernel/sync/sample_window.h"
#include "kernel/vector_math.h"

#include <gnuradio/mimopilot/kernel/fft.h>

#include <optional>

namespace gr::mimopilot::kernel {

//! A carrier in the stream: amplitude · exp(j·frequency·(n − index)) / gain on each antenna.
struct spectral_line {
    std::int64_t index;
    double frequency; //!< Radians a sample
    float gain;       //!< Brings the stream near unit scale
    std::vector<cf> amplitudes;
    double noise; //!< Power of all else, after the gain
    int samples;  //!< That it was measured over
};

//! Looks for one narrow peak that stands far out of a stretch's spectrum. DC is left alone.
class line_finder
{
public:
    line_finder(int antennas, int longest);

    //! `rms` need only be about right.
    std::optional<spectral_line> find(const sample_window& samples, std::int64_t first, int count,
                                      double rms);

private:
    float& power(int bin) { return d_power[(bin + d_bins) % d_bins]; }
    bool stands_out(int peak, int count);

    int d_antennas, d_longest, d_bins;
    fft d_fft;
    buffer<cf> d_samples, d_padded, d_spectrum;
    buffer<float> d_power;
};

} // namespace gr::mimopilot::kernel
