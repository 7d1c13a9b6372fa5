#pragma once

#include "kernel/sync/probe_matcher.h"

namespace gr::mimopilot::kernel {

/*!
 * Places the window of `taps` lags that the channel estimator will fit.
 *
 * By default the first path comes a few lags in, which leaves room for the leading skirt of a
 * path between samples. The window moves from there as far as that explains the probes better.
 */
class fine_timing
{
public:
    fine_timing(const layout& link, const probe_matcher& matcher);

    struct placement {
        int start;      //!< First lag of the window
        int first_path; //!< Lag of the earliest clear path
    };
    //! For the matcher's last match, which must lie about lag zero.
    placement place();

private:
    float power(int lag) const;
    int strongest_path() const;
    int first_path(int peak) const;
    double unexplained(int start);

    const probe_matcher& d_matcher;
    int d_taps, d_period, d_copies;
    //! [direction, copy·tap] Makes neighbouring lags of a band-limited response independent.
    //! Empty for long windows, where only a negligible share of lags lies near an edge.
    buffer<cf> d_whitener;
    buffer<cf> d_window, d_whitened;
    double d_total = 0;
};

} // namespace gr::mimopilot::kernel
