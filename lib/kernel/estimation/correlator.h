#pragma once

#include "kernel/estimation/training_model.h"

namespace gr::mimopilot::kernel {

//! Forms Sᴴr, the matched filter of the training, for one receive antenna.
class correlator
{
public:
    virtual ~correlator() = default;
    //! `received` is [block, bin] as the deframer gives it; `matched` is [tx, tap].
    virtual void correlate(std::span<const cf> received, std::span<cf> matched) = 0;
};

std::unique_ptr<correlator> make_correlator(const layout& link, const training_model& model);

} // namespace gr::mimopilot::kernel
