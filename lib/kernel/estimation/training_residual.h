#pragma once

#include "kernel/estimation/training_model.h"
#include "kernel/sync/repetition.h"

namespace gr::mimopilot::kernel {

/*!
 * Compares the received training with what a channel estimate predicts. Each user may have its
 * own gain in each block; what is left then is noise.
 */
class training_residual
{
public:
    training_residual(const layout& link, const training_model& model);

    void compare(std::span<const cf> training, std::span<const cf> cir);

    //! Noise power of one antenna, with `guess` standing in where the training has little to spare.
    float noise(int antenna, double guess) const;
    //! [bin] The residual power of one antenna, summed over the blocks.
    std::span<const float> power(int antenna) const { return row(d_power, antenna, d_model.bins); }

    struct block_gain {
        cf gain;
        float energy; //!< Of the prediction, over all antennas, weighted
    };
    block_gain gain(int user, int block) const { return d_gains[user * d_model.blocks + block]; }
    //! What an antenna's power counts for in the gains: less than 1 if it is very noisy.
    float weight(int antenna) const { return d_weights[antenna]; }

private:
    void fit(std::span<const cf> training);
    void fit_gains(int block);
    bool lower_weights();

    const layout& d_link;
    const training_model& d_model;
    response_transform d_transform;
    double d_spare_values; //!< Those of one antenna that the estimate did not use up
    buffer<cf> d_spectra, d_predicted, d_residual;
    buffer<float> d_power;
    std::vector<block_gain> d_gains;
    std::vector<float> d_weights;
    std::vector<repetition> d_antennas; //!< The prediction counts as what repeats
    std::vector<cd> d_gram, d_matched;  //!< [user, user] and [user], of one block
};

} // namespace gr::mimopilot::kernel
