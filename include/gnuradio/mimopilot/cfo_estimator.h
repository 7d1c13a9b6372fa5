#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mimopilot/api.h>
#include <gnuradio/mimopilot/kernel/layout.h>

namespace gr::mimopilot {

//! A frame's samples in; the same samples without their carrier offset out.
class MIMOPILOT_API cfo_estimator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<cfo_estimator>;
    static sptr make(kernel::layout_ptr link);
};

} // namespace gr::mimopilot
