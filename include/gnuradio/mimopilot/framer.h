#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mimopilot/api.h>
#include <gnuradio/mimopilot/kernel/layout.h>

namespace gr::mimopilot {

//! The training inserter's spectra in; samples out, as `transmitter` gives them.
class MIMOPILOT_API framer : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<framer>;
    static sptr make(kernel::layout_ptr link, int user = 0, int lead = 0, int gap = 0);
};

} // namespace gr::mimopilot
