#pragma once

#include <gnuradio/mimopilot/kernel/rx_frame.h>

namespace gr::mimopilot::kernel {

/*!
 * Refines the sync's carrier offset and removes it from `samples`, together with any DC offset.
 * Updates `info.cfo` and `info.noise`.
 */
class MIMOPILOT_API cfo_estimator
{
public:
    explicit cfo_estimator(layout_ptr link);
    ~cfo_estimator();

    void process(rx_frame& frame);
    //! Removes `info.cfo` as it stands, for an offset that is known.
    void correct(rx_frame& frame) const;

private:
    layout_ptr d_link;
};

} // namespace gr::mimopilot::kernel
