#include "fading.h"
#include "oscillator.h"

namespace gr::mimopilot::kernel::simulation {
namespace {

constexpr int sinusoids = 32;
//! A chord across this many radians stays within −60 dB of the arc.
constexpr double linear_angle = 0.1;

} // namespace

fading::fading(const channel_config& config, int user, random_stream stream)
    : d_config(config), d_user(config.users[user]), d_stream(stream)
{
    for (int earlier = 0; earlier < user; ++earlier)
        d_first_antenna += config.users[earlier].antennas;
    for (const double power : config.tap_powers)
        d_amplitudes.push_back(d_user.gain * std::sqrt(power));
    if (linear_span())
        draw_sinusoids();
}

int fading::linear_span() const
{
    if (d_user.doppler_hz == 0)
        return 0;
    const double fastest = 2 * std::numbers::pi * d_user.doppler_hz / d_config.sample_rate;
    return std::clamp<double>(linear_angle / fastest, 1, 8 * block_len);
}

void fading::taps(std::int64_t frame, std::int64_t time, std::span<cf> out)
{
    if (linear_span())
        return sum_sinusoids(time, out);
    const std::size_t taps = d_config.taps, tx_antennas = d_config.tx_antennas();
    const std::size_t pairs = d_config.rx_antennas * tx_antennas;
    const std::size_t turns = d_config.replayed.size() / (pairs * taps);
    const auto draws = d_stream.branch(purpose::fading).branch(frame);
    auto next = out.begin();
    for (int rx = 0; rx < d_config.rx_antennas; ++rx)
        for (int tx = d_first_antenna; tx < d_first_antenna + d_user.antennas; ++tx) {
            if (turns) {
                const auto pair = frame % turns * pairs + rx * tx_antennas + tx;
                for (const cf tap : row(d_config.replayed, pair, taps))
                    *next++ = tap * static_cast<float>(d_user.gain);
            } else {
                auto stream = draws.branch(rx).branch(tx);
                for (const float amplitude : d_amplitudes)
                    *next++ = amplitude * stream.gaussian();
            }
        }
}

// Clarke's model: each tap sums equal waves, one from a random direction in each sector.
void fading::draw_sinusoids()
{
    const std::size_t count = sinusoids * size();
    d_frequencies.resize(count);
    d_phases.resize(count);
    d_turns.resize(count);
    d_re.resize(count);
    d_im.resize(count);
    const auto draws = d_stream.branch(purpose::doppler);
    const double largest = d_user.doppler_hz / d_config.sample_rate;
    for (int index = 0; index < size(); ++index) {
        const int pair = index / d_config.taps;
        auto stream = draws.branch(pair / d_user.antennas)
                          .branch(d_first_antenna + pair % d_user.antennas)
                          .branch(index % d_config.taps);
        for (int sector = 0; sector < sinusoids; ++sector) {
            const double direction = std::numbers::pi * (sector + stream.uniform()) / sinusoids;
            d_frequencies[sector * size() + index] = fixed_turns(largest * std::cos(direction));
            d_phases[sector * size() + index] = stream.bits();
        }
    }
}

void fading::sum_sinusoids(std::int64_t time, std::span<cf> out)
{
    for (std::size_t index = 0; index < d_turns.size(); ++index)
        d_turns[index] = (d_phases[index] + d_frequencies[index] * time) >> 32;
    const planes waves{d_re.data(), d_im.data()};
    phasors(d_turns.data(), waves, d_turns.size());
    for (int sector = 1; sector < sinusoids; ++sector)
        add(waves + sector * size(), waves, size());
    const float scale = 1 / std::sqrt(float{sinusoids});
    for (int index = 0; index < size(); ++index)
        out[index] = waves[index] * (scale * d_amplitudes[index % d_config.taps]);
}

} // namespace gr::mimopilot::kernel::simulation
