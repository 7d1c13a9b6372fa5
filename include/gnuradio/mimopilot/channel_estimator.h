#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mimopilot/api.h>
#include <gnuradio/mimopilot/kernel/layout.h>

namespace gr::mimopilot {

//! `training` in; `cir` [rx, tx, tap] out.
class MIMOPILOT_API channel_estimator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<channel_estimator>;
    static sptr make(kernel::layout_ptr link);
};

} // namespace gr::mimopilot
