#include "propagation.h"

namespace gr::mimopilot::sim {
namespace {

//! Each transmit antenna wired to the receive antenna of its number, with noise at -60 dBFS.
kernel::channel_config cables(int antennas)
{
    kernel::channel_config config;
    config.users[0].antennas = config.rx_antennas = antennas;
    config.replayed.resize(antennas * antennas);
    for (int antenna = 0; antenna < antennas; ++antenna)
        config.replayed[antenna * (antennas + 1)] = 1;
    config.noise_scale.assign(antennas, 1);
    config.snr_db = 60;
    return config;
}

} // namespace

propagation::propagation(const options& settings, size_t antennas)
    : d_channel(settings.channel.value_or(cables(antennas)), settings.seed),
      d_in(d_channel.config().tx_antennas()), d_out(d_channel.config().rx_antennas)
{
    d_sent.resize(d_in.size() * most_samples);
    d_received.resize(std::max(d_out.size(), antennas) * most_samples);
    for (size_t antenna = 0; antenna < d_out.size(); ++antenna)
        d_out[antenna] = &d_received[antenna * most_samples];
    // Cables carry anything, with or without frames.
    if (!settings.channel)
        d_channel.begin_frame();
}

void propagation::take(const air& sent, int64_t start, int64_t count, double frequency, double rate)
{
    d_count = count;
    sent.listen(start, count, frequency, rate, std::span(d_sent).first(d_in.size() * count));
    if (sent.next_frame(start) == start)
        d_channel.begin_frame();
}

void propagation::process()
{
    for (size_t antenna = 0; antenna < d_in.size(); ++antenna)
        d_in[antenna] = &d_sent[antenna * d_count];
    d_channel.process(d_in, d_out, d_count);
}

} // namespace gr::mimopilot::sim
