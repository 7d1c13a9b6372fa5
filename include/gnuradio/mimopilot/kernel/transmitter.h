#pragma once

#include <gnuradio/mimopilot/kernel/frame_encoder.h>
#include <gnuradio/mimopilot/kernel/framer.h>
#include <gnuradio/mimopilot/kernel/training_inserter.h>

namespace gr::mimopilot::kernel {

//! One user's payload to samples: frame_encoder, training_inserter and framer in turn.
class MIMOPILOT_API transmitter
{
public:
    //! Throws std::invalid_argument if the link has no such user.
    transmitter(const layout_ptr& link, int user);

    int antennas() const { return d_framer.antennas(); }
    //! Samples for each antenna.
    std::size_t output_size() const { return d_framer.output_size(); }

    //! A payload past payload_bytes throws std::invalid_argument, and nothing is written.
    void process(std::span<const std::uint8_t> payload, int sequence,
                 std::span<cf* const> antennas);

private:
    frame_encoder d_encoder;
    training_inserter d_inserter;
    framer d_framer;
    buffer<cf> d_symbols;
    buffer<cf> d_grid;
};

} // namespace gr::mimopilot::kernel
