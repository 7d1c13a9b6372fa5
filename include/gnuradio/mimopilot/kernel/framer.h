#pragma once

#include <gnuradio/mimopilot/api.h>
#include <gnuradio/mimopilot/kernel/fft.h>
#include <gnuradio/mimopilot/kernel/layout.h>

namespace gr::mimopilot::kernel {

//! One user's spectra to samples: preamble, training, data and postamble, with CP or ZP guards.
class MIMOPILOT_API framer
{
public:
    //! Throws std::invalid_argument if the link has no such user.
    framer(layout_ptr link, int user);

    int antennas() const { return d_antennas; }
    std::size_t input_size() const;
    //! Samples for each antenna.
    std::size_t output_size() const { return d_link->frame_len; }

    /*!
     * \param grid     As training_inserter gives it
     * \param antennas frame_len samples each. I and Q are clipped to ±1, and NaN is sent as zero
     */
    void process(std::span<const cf> grid, std::span<cf* const> antennas);

private:
    void write_training(std::span<const cf> spectra, int antenna, cf* frame);
    void write_data(std::span<const cf> spectra, cf* frame);

    layout_ptr d_link;
    int d_antennas;
    int d_first_antenna;
    buffer<cf> d_link_training; // Spectra of the link's own training
    fft d_training_ifft;
    fft d_data_ifft;
    buffer<cf> d_blocks;
};

} // namespace gr::mimopilot::kernel
