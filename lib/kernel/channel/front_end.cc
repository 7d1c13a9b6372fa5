#include "front_end.h"
#include "mixer.h"

namespace gr::mimopilot::kernel::simulation {

front_end::front_end(const channel_config& config, random_stream stream)
    : phase_noise(stream.branch(purpose::rx_phase)),
      interferer(stream.branch(purpose::interferer_phase)), d_config(config)
{
    interferer.set_frequency(config.interferer.tone / config.fft_len);
    interferer.set_linewidth(config.interferer.linewidth_hz / config.sample_rate);
    const float amplitude = std::sqrt(config.interferer.power);
    auto paths = stream.branch(purpose::interferer_path);
    for (int rx = 0; rx < config.rx_antennas; ++rx) {
        d_interferer_gains.push_back(amplitude * paths.phasor());
        d_noise.emplace_back(stream.branch(purpose::noise).branch(rx));
    }
}

double front_end::noise_power() const
{
    return d_config.signal_power * std::pow(10, -d_config.snr_db / 10);
}

void front_end::begin_frame(std::int64_t frame)
{
    phase_noise.begin_frame(frame);
    interferer.begin_frame(frame);
    for (auto& noise : d_noise)
        noise.begin_frame(frame);
}

void front_end::process(antenna_blocks& samples, std::int64_t position, int count)
{
    if (d_config.interferer.power > 0) {
        const planes carrier = interferer.next(position, count);
        for (int rx = 0; rx < d_config.rx_antennas; ++rx)
            convolve_add(carrier, row(d_interferer_gains, rx, 1), samples[rx], count);
    }
    phase_noise.rotate(samples, position, count);
    const double power = noise_power();
    for (int rx = 0; rx < d_config.rx_antennas; ++rx) {
        const cf amplitude = std::sqrt(power * d_config.noise_scale[rx]);
        if (power > 0)
            convolve_add(d_noise[rx].at(position), {&amplitude, 1}, samples[rx], count);
        apply_mixer(d_config.rx_mixer, samples[rx], count);
    }
}

} // namespace gr::mimopilot::kernel::simulation
