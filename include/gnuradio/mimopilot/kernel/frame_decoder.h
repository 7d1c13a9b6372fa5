#pragma once

#include <gnuradio/mimopilot/api.h>
#include <gnuradio/mimopilot/kernel/rx_frame.h>

namespace gr::mimopilot::kernel {

//! Soft bits to payloads: deinterleaver, Viterbi decoder, descrambler and CRC, for every user.
class MIMOPILOT_API frame_decoder
{
public:
    explicit frame_decoder(const layout_ptr& link);
    ~frame_decoder();

    /*!
     * Reads `llrs` on data bins and fills `payloads`; does nothing on a sounding link.
     * `length` never exceeds payload_bytes, and LLRs that are all zero fail the CRC.
     */
    void process(rx_frame& frame);
    //! A user's bits as last decoded: header, payload and CRC, still scrambled.
    std::span<const std::uint8_t> packet(int user) const;

private:
    struct state;
    std::unique_ptr<state> d_state;
};

} // namespace gr::mimopilot::kernel
