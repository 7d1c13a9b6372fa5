#pragma once

#include <gnuradio/mimopilot/kernel/frame_encoder.h>
#include <gnuradio/mimopilot/kernel/rx_frame.h>
#include <gnuradio/mimopilot/kernel/training_inserter.h>

namespace gr::mimopilot::kernel {

//! The receiver's best guess at the data symbols that each antenna sent, pilots included.
class replica
{
public:
    explicit replica(const layout_ptr& link);

    void take_payload(int user, const decoded_payload& payload);
    //! From the decoder's packet, errors and all.
    void take_packet(int user, std::span<const std::uint8_t> packet);
    void take_equalised(int user, const rx_frame& frame);
    //! Replaces the guess by its conjugate in time, times a factor for each antenna.
    void mirror(std::span<const cf> factors);

    //! Applies the frame's rotations to the guess, for the two calls below.
    void turn(const rx_frame& frame);
    //! [bin]
    std::span<const cf> turned(int tx, int symbol) const;
    //! [bin] One user's part of a received symbol. It holds until the next call.
    std::span<const cf> received(const rx_frame& frame, int user, int rx, int symbol);
    //! Takes one user's part out of `grid`, which is [rx, symbol, bin].
    void subtract(const rx_frame& frame, int user, std::span<cf> grid);

private:
    struct sender {
        frame_encoder encoder;
        training_inserter inserter;
        buffer<cf> symbols, grid;
    };
    void insert(int user);

    const layout& d_link;
    std::vector<sender> d_senders;
    buffer<cf> d_sent, d_turned; //!< [tx, symbol, bin]
    buffer<cf> d_line;           //!< [bin]
    buffer<float> d_frequencies;
};

//! The spectrum of the conjugate of a signal, times a factor.
inline void mirror_spectrum(std::span<const cf> spectrum, cf factor, std::span<cf> image)
{
    for (std::size_t bin = 0; bin < spectrum.size(); ++bin)
        image[bin] = factor * std::conj(spectrum[bin ? spectrum.size() - bin : 0]);
}

} // namespace gr::mimopilot::kernel
