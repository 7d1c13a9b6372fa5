#pragma once

#include "kernel/retry/data_refiner.h"
#include "kernel/retry/image_canceller.h"
#include "kernel/stages.h"

namespace gr::mimopilot::kernel {

/*!
 * Gives a frame that failed its CRC further chances: first without the mixers' images, and then,
 * as often as the link's `retries` say, with channel and phase taken from the decoded data.
 */
class retrier
{
public:
    retrier(const layout_ptr& link, stages& kernels);

    //! Whether a user failed who is loud enough to be decoded at all.
    static bool is_worth_it(const layout& link, const rx_frame& frame);
    //! `kernels` must have decoded this frame last. A payload that has passed stays.
    void process(rx_frame& frame);

private:
    void cancel_images(rx_frame& frame);
    void learn_from_data(rx_frame& frame);
    void remove_user(int user, rx_frame& frame);

    const layout& d_link;
    stages& d_stages;
    replica d_sent;
    std::optional<image_canceller> d_images;
    std::optional<data_refiner> d_refiner;
    //! The frame's own estimates stay those of the training, which theory describes.
    std::optional<rx_frame> d_copy;
};

} // namespace gr::mimopilot::kernel
