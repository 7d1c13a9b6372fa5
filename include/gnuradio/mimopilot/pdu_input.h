#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mimopilot/api.h>

#include <optional>

namespace gr::mimopilot {

/*!
 * A block that makes one frame from each PDU on its message port `pdus`, and ends after the last
 * one when the sender ends. Frames are numbered from 0, or by `sequence` in a PDU's metadata.
 * On a sounding link any message makes a frame.
 */
class MIMOPILOT_API pdu_input : virtual public gr::block
{
public:
    virtual std::uint64_t frames_sent() const = 0;
    //! Messages that were too long, or were not PDUs of bytes.
    virtual std::uint64_t refused() const = 0;
    //! PDUs that wait for room in the output.
    virtual std::size_t queued() const = 0;
};

/*!
 * The most messages that wait at any one subscriber of a running block's message port, or nothing
 * once every subscriber has ended. Message ports have no back-pressure; a source can ask this.
 */
MIMOPILOT_API std::optional<std::size_t> backlog(const gr::basic_block_sptr& source,
                                                 const std::string& port);

} // namespace gr::mimopilot
