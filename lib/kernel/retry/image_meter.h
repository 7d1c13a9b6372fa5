#pragma once

#include "kernel/estimation/training_model.h"

#include <gnuradio/mimopilot/kernel/rx_frame.h>

#include <optional>

namespace gr::mimopilot::kernel {

//! IQ imbalance: each antenna's mixer turns x into x + image·conj(x).
struct mixer_images {
    std::vector<cf> transmitted; //!< [tx]
    std::vector<cf> received;    //!< [rx] as multiples of `receiver_image`
};

//! What a receiver's image looks like in samples from `first` on, once `info.cfo` is removed.
void receiver_image(const layout& link, const rx_frame& frame, int rx, int first,
                    std::span<cf> image);

/*!
 * Measures IQ imbalance at both ends on the preamble. Unlike the training, it took no part in the
 * channel estimate, which therefore cannot have absorbed its image.
 */
class image_meter
{
public:
    explicit image_meter(const layout& link);

    //! Nothing unless the images stand out of the noise.
    std::optional<mixer_images> measure(const rx_frame& frame);

private:
    void add_arrival(const rx_frame& frame, int user, std::span<const cf> sent,
                     std::span<const cf> response, std::span<cf> term);
    void model_antenna(const rx_frame& frame, int rx);

    const layout& d_link;
    int d_first, d_period;
    response_transform d_transform;
    fft d_inverse;
    buffer<cf> d_sent, d_mirrored, d_responses; //!< [tx, bin of the period]
    buffer<cf> d_product, d_periods;
    //! [term, sample] of one antenna: each user, each transmitter's image, and its own image
    buffer<cf> d_terms;
};

} // namespace gr::mimopilot::kernel
