#pragma once

#include "kernel/vector_math.h"

#include <gnuradio/mimopilot/kernel/fft.h>
#include <gnuradio/mimopilot/kernel/layout.h>

namespace gr::mimopilot::kernel {

//! Transforms impulse responses of `taps` lags to `bins` frequencies.
class response_transform
{
public:
    response_transform(int taps, int bins, int count);
    //! [response, tap] to [response, bin]
    void operator()(std::span<const cf> responses, std::span<cf> spectra);

private:
    int d_taps, d_bins;
    fft d_fft;
    buffer<cf> d_padded;
};

//! The training matrix S, held as the spectra of the blocks: on each bin S is a product.
class training_model
{
public:
    explicit training_model(const layout& link);

    const int antennas, blocks, bins, taps;

    //! [bin] What an antenna sends in a block, under a unitary transform.
    std::span<const cf> spectrum(int antenna, int block) const
    {
        return row(d_spectra, antenna * blocks + block, bins);
    }
    //! [bin] Σ_blocks conj(X_first)·X_second, whose inverse transform is a block of SᴴS.
    buffer<cf> cross_spectrum(int first, int second) const;
    //! The diagonal of SᴴS, averaged over antennas.
    float energy() const { return d_energy; }
    //! Mean time of a block's energy, in samples from the frame's start.
    double time(int block) const { return d_times[block]; }
    //! [bin] 1 within the band that the training spans, else 0. A radio filters the noise outside.
    std::span<const cf> band() const { return d_band; }
    int band_bins() const { return d_band_bins; }

    //! [block, bin] One user's training as received through `responses` [tx, bin].
    void predict(int user, std::span<const cf> responses, std::span<cf> received) const;

private:
    const layout& d_link;
    buffer<cf> d_spectra, d_band;
    std::vector<double> d_times;
    float d_energy;
    int d_band_bins;
};

} // namespace gr::mimopilot::kernel
