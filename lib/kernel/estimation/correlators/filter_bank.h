#pragma once

#include "kernel/estimation/correlator.h"

#include <gnuradio/mimopilot/kernel/correlator_plan.h>

namespace gr::mimopilot::kernel {

//! Correlates one received word with each root of a `correlator_plan`.
class filter_bank
{
public:
    virtual ~filter_bank() = default;
    //! From [part, bin] to [root, lag], which lasts until the next call. Lags that a row is too
    //! short for wrap around it.
    virtual std::span<const cf> filter(std::span<const cf> word) = 0;
};

std::unique_ptr<filter_bank> make_one_fft_bank(const correlator_plan& plan, int bins);
std::unique_ptr<filter_bank> make_alamouti_bank(const correlator_plan& plan, int bins);
//! Works out only the first `lags`.
std::unique_ptr<filter_bank> make_golay_bank(const correlator_plan& plan, int bins, int lags);

//! Undoes the code over words, runs `bank`, and cuts out each antenna's window of lags.
std::unique_ptr<correlator> make_structured_correlator(const correlator_plan& plan,
                                                       const training_model& model,
                                                       std::unique_ptr<filter_bank> bank);
std::unique_ptr<correlator> make_direct_correlator(const layout& link, const training_model& model);

} // namespace gr::mimopilot::kernel
