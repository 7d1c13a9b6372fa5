#pragma once

#include <gnuradio/mimopilot/api.h>
#include <gnuradio/mimopilot/kernel/layout.h>

namespace gr::mimopilot::kernel {

//! Puts one user's training, pilots and data on their FFT bins, scaled as they are sent.
class MIMOPILOT_API training_inserter
{
public:
    //! Throws std::invalid_argument if the link has no such user.
    training_inserter(layout_ptr link, int user);

    //! Zero on a sounding link.
    std::size_t input_size() const;
    std::size_t output_size() const;

    /*!
     * \param symbols [user's antenna, symbol, data tone] at unit power
     * \param grid    Training spectra [antenna, block, block_len], then [antenna, symbol, bin]
     */
    void process(std::span<const cf> symbols, std::span<cf> grid) const;

private:
    layout_ptr d_link;
    int d_antennas;
    int d_first_antenna;
    buffer<cf> d_training;
};

} // namespace gr::mimopilot::kernel
