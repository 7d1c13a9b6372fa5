#pragma once

#include <gnuradio/mimopilot/pdu_input.h>
#include <gnuradio/mimopilot/kernel/layout.h>

namespace gr::mimopilot {

//! PDUs in; unit-power data symbols [antenna, symbol, data tone] out.
class MIMOPILOT_API frame_encoder : public pdu_input
{
public:
    using sptr = std::shared_ptr<frame_encoder>;
    static sptr make(kernel::layout_ptr link, int user = 0);
};

} // namespace gr::mimopilot
