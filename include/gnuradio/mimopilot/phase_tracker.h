#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mimopilot/api.h>
#include <gnuradio/mimopilot/kernel/layout.h>

namespace gr::mimopilot {

//! `cir`, `training` and `grid` in; `metrics` and `csi` [rx, tx, bin] out.
class MIMOPILOT_API phase_tracker : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<phase_tracker>;
    static sptr make(kernel::layout_ptr link);
};

} // namespace gr::mimopilot
