#include "kernel/retry/image_canceller.h"

namespace gr::mimopilot::kernel {

image_canceller::training_part::training_part(const layout& link)
    : model(link), residual(link, model),
      transform(link.taps, model.bins, link.rx_antennas * model.antennas),
      responses(std::size_t(link.rx_antennas) * model.antennas * model.bins), image(model.bins)
{
}

void image_canceller::training_part::clean(const layout& link, std::span<const cf> images,
                                           rx_frame& frame)
{
    residual.compare(frame.training, frame.cir);
    transform(frame.cir, responses);
    for (int user = 0; user < link.users(); ++user)
        for (int tx = link.first_antenna(user); tx < link.first_antenna(user + 1); ++tx)
            for (int block = 0; block < model.blocks; ++block) {
                const cf factor = -images[tx] * residual.gain(user, block).gain;
                mirror_spectrum(model.spectrum(tx, block), factor, image);
                for (int rx = 0; rx < link.rx_antennas; ++rx)
                    vector_math::add_product(
                        image, row(responses, rx * model.antennas + tx, model.bins),
                        row(frame.training, rx * model.blocks + block, model.bins));
            }
}

image_canceller::image_canceller(const layout_ptr& link)
    : d_link(*link), d_meter(*link), d_deframer(link), d_image(link->frame_len)
{
    if (!link->hops())
        d_training.emplace(*link);
}

bool image_canceller::process(replica& scratch, rx_frame& frame)
{
    const auto images = d_meter.measure(frame);
    if (!images)
        return false;
    for (int rx = 0; rx < d_link.rx_antennas; ++rx) {
        receiver_image(d_link, frame, rx, 0, d_image);
        vector_math::add_scaled(d_image, -images->received[rx],
                                row(frame.samples, rx, d_link.frame_len));
    }
    d_deframer.process(frame);

    // A transmitter's image has been through the channel, so it is rebuilt from what was sent.
    if (d_training)
        d_training->clean(d_link, images->transmitted, frame);
    for (int user = 0; user < d_link.users(); ++user)
        scratch.take_equalised(user, frame);
    scratch.mirror(images->transmitted);
    scratch.turn(frame);
    for (int user = 0; user < d_link.users(); ++user)
        scratch.subtract(frame, user, frame.grid);
    return true;
}

} // namespace gr::mimopilot::kernel
