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
    //! What is known of the offset before the pilots are asked. Offsets are in radians a sample,
    //! and count from the one that the frame came with.
    struct prior {
        double centre;
        double reach;
        double stiffness; //!< Times the squared distance from the centre, it adds to the cost
    };
    struct estimate {
        double offset;
        double fit; //!< The share of the pilots' energy that a channel explains there
    };
    double deviation(double valley) const;
    prior around_valley(double valley) const;
    prior around_sync() const;
    double cost(const prior& known, double offset);
    double polish(const prior& known, double offset);
    estimate refine(rx_frame& frame, const prior& known);
    double best_of_valleys(rx_frame& frame, double deepest, bool is_measured);
    double noise_at(double offset) const;
    void turn_to(rx_frame& frame, double offset);

    layout_ptr d_link;
    null_cost d_nulls;
    null_descent d_descent;
    deframer d_deframer;
    pilot_fit d_pilots;
    double d_step; //!< Of the search by the pilots
    std::vector<double> d_costs;
    double d_removed = 0;
};

} // namespace gr::mimopilot::kernel::hopping
