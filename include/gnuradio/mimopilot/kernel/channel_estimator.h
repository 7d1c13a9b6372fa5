#pragma once

#include <gnuradio/mimopilot/kernel/rx_frame.h>

namespace gr::mimopilot::kernel {

namespace hopping {
class block_estimator;
}

/*!
 * Estimates `cir` from `training` as (SᴴS + Λ)⁻¹Sᴴr.
 *
 * For LS, Λ only keeps the matrix invertible. For LMMSE it is the noise over each tap's power,
 * and both are learnt from the frame. Silence gives a zero response.
 */
class MIMOPILOT_API channel_estimator
{
public:
    explicit channel_estimator(layout_ptr link);
    ~channel_estimator();

    //! First removes what is left of each user's carrier offset between the training blocks.
    void process(rx_frame& frame);
    //! Takes the training as it is, which is the papers' setting.
    void process_as_received(rx_frame& frame);

    //! Gives LMMSE the noise power, so that it is not measured.
    void assume_noise(double power);
    //! Gives LMMSE each tap's mean power, so that they are not learnt. Later taps are empty.
    void assume_profile(std::span<const float> tap_powers);

private:
    struct state;
    std::unique_ptr<state> d_state;
    //! In place of the state, on a hopping link.
    std::unique_ptr<hopping::block_estimator> d_hopping;
};

} // namespace gr::mimopilot::kernel
