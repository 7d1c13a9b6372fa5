#pragma once

#include "kernel/hopping/null_cost.h"
#include "kernel/hopping/null_descent.h"
#include "kernel/hopping/pilot_fit.h"

#include <gnuradio/mimopilot/kernel/deframer.h>

namespace gr::mimopilot::kernel::hopping {

/*!
 * The CFO estimator of a hopping link.
 *
 * `info.cfo` has been removed from the samples already. This finds what is left, removes it too
 * and adds it to `info.cfo`. The nulls give `info.noise`.
 */
class offset_finder
{
public:
    explicit offset_finder(layout_ptr link);

    //! `is_measured` says whether `info.cfo` comes from the frame sync, or is only a start.
    void process(rx_frame& frame, bool is_measured);

private:
    //! What is known of the offset before the pilots are asked, in radians a sample.
    struct prior {
        double centre;
        double reach;
        double stiffness; //!< Times the squared distance from the centre, it adds to the cost
    };
    prior weigh(double from_nulls, double noise, bool is_measured) const;
    double refine(rx_frame& frame, const prior& known);
    void remove(rx_frame& frame, double offset) const;

    layout_ptr d_link;
    null_cost d_nulls;
    null_descent d_descent;
    deframer d_deframer;
    pilot_fit d_pilots;
    std::vector<double> d_costs;
};

} // namespace gr::mimopilot::kernel::hopping
