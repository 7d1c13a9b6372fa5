#pragma once

#include <gnuradio/mimopilot/api.h>
#include <gnuradio/mimopilot/kernel/layout.h>

namespace gr::mimopilot::kernel {

//! The first step of the channel estimator alone: Sᴴr, by the link's correlator.
class MIMOPILOT_API training_correlator
{
public:
    explicit training_correlator(layout_ptr link);
    ~training_correlator();

    //! [block, training FFT bin] of one receive antenna, as the deframer gives it
    std::size_t input_size() const;
    //! [tx, tap]
    std::size_t output_size() const;
    //! Takes any number of inputs, back to back.
    void process(std::span<const cf> received, std::span<cf> matched);

private:
    struct state;
    std::unique_ptr<state> d_state;
};

} // namespace gr::mimopilot::kernel
