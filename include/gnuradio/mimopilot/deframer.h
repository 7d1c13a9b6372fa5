#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mimopilot/api.h>
#include <gnuradio/mimopilot/kernel/layout.h>

namespace gr::mimopilot {

//! A frame's samples in; `training` [rx, block, bin] and `grid` [rx, symbol, bin] out.
class MIMOPILOT_API deframer : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<deframer>;
    static sptr make(kernel::layout_ptr link);
};

} // namespace gr::mimopilot
