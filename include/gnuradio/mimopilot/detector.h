#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mimopilot/api.h>
#include <gnuradio/mimopilot/kernel/layout.h>

namespace gr::mimopilot {

/*!
 * `metrics`, `csi` and `grid` in; `metrics`, `llrs` and, if connected, the equalised `symbols`
 * [stream, symbol, data tone] out.
 */
class MIMOPILOT_API detector : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<detector>;
    static sptr make(kernel::layout_ptr link);
};

} // namespace gr::mimopilot
