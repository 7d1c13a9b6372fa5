#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mimopilot/api.h>
#include <gnuradio/mimopilot/kernel/layout.h>

namespace gr::mimopilot {

//! `metrics` and `llrs` in; the message outputs of `receiver`.
class MIMOPILOT_API frame_decoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<frame_decoder>;
    static sptr make(kernel::layout_ptr link);
};

} // namespace gr::mimopilot
