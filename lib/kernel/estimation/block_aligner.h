#pragma once

#include "kernel/estimation/linear_fit.h"
#include "kernel/sync/repetition.h"

#include <gnuradio/mimopilot/kernel/rx_frame.h>

namespace gr::mimopilot::kernel {

/*!
 * Brings the training blocks into phase, for each user on its own, before they are combined.
 *
 * The phase from the early blocks to the late ones is that of z_earlyᴴ·(SᴴS)⁻¹·z_late. Between
 * a preamble and a postamble it is removed as one step, which may hide whole turns. Between
 * adjacent blocks it is removed as a ramp: a residual carrier offset.
 */
class block_aligner
{
public:
    block_aligner(const layout& link, linear_fit& fit);

    //! [rx, block, bin] The training as it would be if no user's phase moved.
    std::span<const cf> align(const rx_frame& frame);

private:
    void isolate(int user, std::span<const cf> training);
    void turn_samples(std::span<const cf> from, double phase, std::span<cf> to);
    void turn(std::span<const cf> from, double phase, std::span<cf> to);
    double measure(int user, double noise);
    void fit(std::span<const cf> training);
    void predict(int user);
    double misfit(std::span<const cf> training);
    void advance(int user, double step);
    void unwrap(int user);
    double search(std::span<const cf> training, double noise);
    void drop_hidden_users();

    const layout& d_link;
    linear_fit& d_fit;
    int d_early_blocks;
    bool d_has_postamble;
    double d_span;               //!< From the early blocks to the late ones, in samples
    std::vector<double> d_share; //!< [block] Of the early-to-late phase
    double d_prior_precision;    //!< Of that phase, over the sync field's signal-to-noise ratio

    std::vector<int> d_visible_users;   //!< Those whose phase the training shows
    std::vector<double> d_phases;       //!< [user] early to late
    std::vector<repetition> d_antennas; //!< How well the late blocks repeat the early ones
    response_transform d_transform;
    fft d_to_samples, d_to_bins;
    buffer<cf> d_own, d_half, d_aligned, d_samples; //!< [rx, block, bin]
    buffer<cf> d_ramp, d_block_ramp;                //!< [sample of a block]
    buffer<cf> d_predicted;                         //!< [user, rx, block, bin] without rotation
    buffer<cf> d_early, d_late, d_responses, d_spectra;
};

} // namespace gr::mimopilot::kernel
