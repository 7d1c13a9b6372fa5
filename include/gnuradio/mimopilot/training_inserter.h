#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mimopilot/api.h>
#include <gnuradio/mimopilot/kernel/layout.h>

namespace gr::mimopilot {

//! Data symbols in; the spectra of the training, then of the data symbols with pilots, out.
class MIMOPILOT_API training_inserter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<training_inserter>;
    static sptr make(kernel::layout_ptr link, int user = 0);
};

} // namespace gr::mimopilot
