#pragma once

#include <gnuradio/mimopilot/antenna_input.h>
#include <gnuradio/mimopilot/kernel/layout.h>

namespace gr::mimopilot {

//! Antennas in; the samples [rx, sample] of each frame out, with a `frame_info` tag.
class MIMOPILOT_API frame_sync : public antenna_input
{
public:
    using sptr = std::shared_ptr<frame_sync>;
    static sptr make(kernel::layout_ptr link);
};

} // namespace gr::mimopilot
