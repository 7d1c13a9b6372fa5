#include "kernel/retry/retrier.h"

namespace gr::mimopilot::kernel {
namespace {

// The second round measures the images with a channel estimate that is free of them.
constexpr int image_rounds = 2;
// On a tone, over all antennas. BPSK at rate 1/2 needs three times as much.
constexpr double least_snr = 0.25;

double tone_snr(const layout& link, const rx_frame& frame, int user)
{
    const std::size_t bins = link.fft_len;
    double snr = 0;
    for (int rx = 0; rx < link.rx_antennas; ++rx) {
        const cf* csi = &frame.csi[(rx * link.tx_antennas() + link.first_antenna(user)) * bins];
        snr += vector_math::energy({csi, link.user_antennas[user] * bins}) /
               std::ranges::min(row(frame.noise, rx, bins));
    }
    return snr * link.data.amplitude * link.data.amplitude / link.used_bins.size();
}

} // namespace

retrier::retrier(const layout_ptr& link, stages& kernels)
    : d_link(*link), d_stages(kernels), d_sent(link)
{
    if (!link->preamble.empty())
        d_images.emplace(link);
    if (link->retries > 0)
        d_refiner.emplace(*link);
}

bool retrier::is_worth_it(const layout& link, const rx_frame& frame)
{
    for (int user = 0; user < std::ssize(frame.payloads); ++user)
        if (!frame.payloads[user].crc_ok && tone_snr(link, frame, user) > least_snr)
            return true;
    return false;
}

void retrier::cancel_images(rx_frame& frame)
{
    for (int round = 0; round < image_rounds && is_worth_it(d_link, frame); ++round) {
        if (!d_images->process(d_sent, frame))
            return;
        const auto earlier = frame.payloads;
        d_stages.from_spectra(frame);
        for (int user = 0; user < d_link.users(); ++user)
            if (earlier[user].crc_ok)
                frame.payloads[user] = earlier[user];
    }
}

//! A user whose payload is known no longer stands in the way of the others.
void retrier::remove_user(int user, rx_frame& frame)
{
    d_sent.subtract(frame, user, frame.grid);
    for (int rx = 0; rx < d_link.rx_antennas; ++rx)
        for (int tx = d_link.first_antenna(user); tx < d_link.first_antenna(user + 1); ++tx)
            std::ranges::fill(row(frame.csi, rx * d_link.tx_antennas() + tx, d_link.fft_len), cf());
}

void retrier::learn_from_data(rx_frame& frame)
{
    for (int round = 0; round < d_link.retries && is_worth_it(d_link, frame); ++round) {
        if (round == 0)
            d_copy = frame;
        for (int user = 0; user < d_link.users(); ++user)
            if (frame.payloads[user].crc_ok)
                d_sent.take_payload(user, frame.payloads[user]);
            else
                d_sent.take_packet(user, d_stages.decode->packet(user));
        d_refiner->refine(d_sent, *d_copy);
        for (int user = 0; user < d_link.users(); ++user)
            if (frame.payloads[user].crc_ok)
                remove_user(user, *d_copy);
        d_stages.from_tracked_grid(*d_copy);
        for (int user = 0; user < d_link.users(); ++user)
            if (!frame.payloads[user].crc_ok)
                frame.payloads[user] = d_copy->payloads[user];
    }
}

void retrier::process(rx_frame& frame)
{
    if (d_images)
        cancel_images(frame);
    learn_from_data(frame);
}

} // namespace gr::mimopilot::kernel
