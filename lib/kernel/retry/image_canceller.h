#pragma once

#include "kernel/estimation/training_residual.h"
#include "kernel/retry/image_meter.h"
#include "kernel/retry/replica.h"

#include <gnuradio/mimopilot/kernel/deframer.h>

namespace gr::mimopilot::kernel {

//! Takes IQ imbalance out of a frame that has been through the detector. It needs a preamble.
class image_canceller
{
public:
    explicit image_canceller(const layout_ptr& link);

    //! Corrects `samples`, `training` and `grid`, or returns false if no image shows.
    bool process(replica& scratch, rx_frame& frame);

private:
    //! A hopping link has no training blocks.
    struct training_part {
        explicit training_part(const layout& link);
        void clean(const layout& link, std::span<const cf> images, rx_frame& frame);

        training_model model;
        training_residual residual;
        response_transform transform;
        buffer<cf> responses, image;
    };

    const layout& d_link;
    image_meter d_meter;
    deframer d_deframer;
    std::optional<training_part> d_training;
    buffer<cf> d_image;
};

} // namespace gr::mimopilot::kernel
