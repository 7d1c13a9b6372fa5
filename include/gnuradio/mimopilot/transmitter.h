#pragma once

#include <gnuradio/mimopilot/pdu_input.h>
#include <gnuradio/mimopilot/kernel/layout.h>

namespace gr::mimopilot {

/*!
 * PDUs in; a complex output for each of the user's antennas. A burst is `lead` zeros, a frame and
 * `gap` zeros. Its first sample has a `packet_len` tag, and the frame's first sample a `frame` tag
 * with the sequence number.
 */
class MIMOPILOT_API transmitter : public pdu_input
{
public:
    using sptr = std::shared_ptr<transmitter>;
    static sptr make(kernel::layout_ptr link, int user = 0, int lead = 0, int gap = 0);
};

} // namespace gr::mimopilot
