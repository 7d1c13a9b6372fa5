#include "user_path.h"
#include "mixer.h"

namespace gr::mimopilot::kernel::simulation {
namespace {

//! Limits the magnitude and keeps the phase.
void clip(planes samples, float limit, int count)
{
    for (int n = 0; n < count; ++n) {
        const float power = samples.re[n] * samples.re[n] + samples.im[n] * samples.im[n];
        if (power > limit * limit) {
            const float scale = limit / std::sqrt(power);
            samples.re[n] *= scale;
            samples.im[n] *= scale;
        }
    }
}

} // namespace

user_path::user_path(const channel_config& config, int user, random_stream stream)
    : phase_noise(stream.branch(purpose::tx_phase).branch(user)), d_config(config),
      d_user(config.users[user]), d_fading(config, user, stream), d_resampler(config, user),
      d_received(config.rx_antennas), d_true_taps(d_fading.size())
{
}

void user_path::begin_frame(std::int64_t frame, std::int64_t time)
{
    phase_noise.begin_frame(frame);
    if (d_flights.size())
        d_flights.back().end = d_flights.back().position + tail();
    // A used flight has rung out, so its delay lines are silent again.
    auto& next = d_flights.push([&] {
        const std::vector<cf> taps(d_fading.size());
        return flight{antenna_blocks(d_user.antennas, d_resampler.history()),
                      antenna_blocks(d_user.antennas, d_config.taps - 1), taps, taps, taps};
    });
    next.frame = frame;
    next.time = time - resampler::latency(d_config);
    next.position = 0;
    next.end = std::numeric_limits<std::int64_t>::max();
    d_fading.taps(frame, next.time, d_fading.linear_span() ? next.next_taps : next.taps);
}

void user_path::add_to(antenna_blocks& sum, std::span<const cf* const> in, std::size_t offset,
                       std::int64_t position, int count)
{
    d_received.clear(count);
    for (auto& frame : d_flights) {
        if (&frame == &d_flights.back())
            transmit(frame.sent, in, offset, position, count);
        else
            frame.sent.clear(count);
        propagate(frame, std::min<std::int64_t>(count, frame.end - frame.position));
    }
    while (d_flights.size() && d_flights.front().position == d_flights.front().end)
        d_flights.pop();
    carrier.rotate(d_received, position, count);
    for (int rx = 0; rx < d_config.rx_antennas; ++rx)
        add(d_received[rx], sum[rx], count);
}

void user_path::transmit(antenna_blocks& sent, std::span<const cf* const> in, std::size_t offset,
                         std::int64_t position, int count)
{
    for (int antenna = 0; antenna < d_user.antennas; ++antenna) {
        if (in.empty())
            clear(sent[antenna], count);
        else
            split(in[d_fading.first_antenna() + antenna] + offset, sent[antenna], count);
        apply_mixer(d_user.mixer, sent[antenna], count);
        if (std::isfinite(d_user.saturation))
            clip(sent[antenna], d_user.saturation, count);
    }
    phase_noise.rotate(sent, position, count);
}

void user_path::propagate(flight& frame, int count)
{
    for (int antenna = 0; antenna < d_user.antennas; ++antenna)
        d_resampler.process(frame.sent[antenna], frame.position, frame.delayed[antenna], count);
    const int span = d_fading.linear_span();
    for (int done = 0, run; done < count; done += run) {
        const int into_span = span ? (frame.position + done) % span : 0;
        run = span ? std::min(count - done, span - into_span) : count;
        if (span && into_span == 0)
            move_taps(frame, frame.position + done);
        for (int pair = 0; pair < d_config.rx_antennas * d_user.antennas; ++pair) {
            const planes in = frame.delayed[pair % d_user.antennas] + done;
            const planes out = d_received[pair / d_user.antennas] + done;
            convolve_add(in, row(frame.taps, pair, d_config.taps), out, run);
            if (span)
                convolve_add_ramp(in, row(frame.slopes, pair, d_config.taps), into_span, out, run);
        }
    }
    frame.sent.advance(count);
    frame.delayed.advance(count);
    frame.position += count;
}

void user_path::move_taps(flight& frame, std::int64_t position)
{
    const int span = d_fading.linear_span();
    frame.taps.swap(frame.next_taps);
    d_fading.taps(frame.frame, frame.time + position + span, frame.next_taps);
    for (std::size_t index = 0; index < frame.taps.size(); ++index)
        frame.slopes[index] = (frame.next_taps[index] - frame.taps[index]) * (1.f / span);
}

void user_path::true_taps(std::int64_t frame, std::int64_t time, std::span<cf> taps)
{
    d_fading.taps(frame, time + d_config.reference, d_true_taps);
    for (int rx = 0; rx < d_config.rx_antennas; ++rx) {
        const int first_pair = rx * d_config.tx_antennas() + d_fading.first_antenna();
        std::ranges::copy(row(d_true_taps, rx, d_user.antennas * d_config.taps),
                          row(taps, first_pair, d_config.taps).data());
    }
}

} // namespace gr::mimopilot::kernel::simulation
