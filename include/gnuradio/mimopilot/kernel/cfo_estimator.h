#pragma once

#include <gnuradio/mimopilot/kernel/rx_frame.h>

namespace gr::mimopilot::kernel {

namespace hopping {
class offset_finder;
}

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
    //! For a frame that no sync has seen. A hopping link then relies on nulls and pilots alone.
    void search(rx_frame& frame);
    //! Removes `info.cfo` as it stands, for an offset that is known.
    void correct(rx_frame& frame) const;

private:
    layout_ptr d_link;
    //! Only on a hopping link.
    std::unique_ptr<hopping::offset_finder> d_hopping;
};

} // namespace gr::mimopilot::kernel
