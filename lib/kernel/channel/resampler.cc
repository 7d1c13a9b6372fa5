#include "resampler.h"
#include "vector_ops.h"

#include <cmath>
#include <numbers>

namespace gr::mimopilot::kernel::simulation {
namespace {

//! Steps of delay in one sample. Half a step is an error of −56 dB at the band's very edge.
constexpr int fractions = 1024;
//! A Kaiser window of this shape has a ripple of −65 dB.
constexpr double kaiser_beta = 6.2;

int half_len(const channel_config& config, const channel_user& user)
{
    if (user.clock_ppm == 0 && user.delay == std::floor(user.delay))
        return 0;
    return std::ceil(2 / std::clamp(1 - config.occupancy, 1 / 64., 0.25));
}

// libc++ has no std::cyl_bessel_i.
double bessel_i0(double x)
{
    double sum = 1;
    for (double term = 1, k = 1; term > 1e-9; ++k)
        sum += term *= x * x / (4 * k * k);
    return sum;
}

std::vector<float> windowed_sincs(int half_len)
{
    std::vector<float> filters;
    const double peak = bessel_i0(kaiser_beta);
    for (double fraction = 0; fraction < fractions; ++fraction)
        for (int tap = 1 - half_len; tap <= half_len; ++tap) {
            const double t = tap - fraction / fractions, angle = std::numbers::pi * t;
            const double window = bessel_i0(kaiser_beta * std::sqrt(1 - std::pow(t / half_len, 2)));
            filters.push_back(t == 0 ? 1 : std::sin(angle) / angle * window / peak);
        }
    return filters;
}

} // namespace

resampler::resampler(const channel_config& config, int user)
    : d_config(config), d_user(config.users[user]), d_latency(latency(config)),
      d_half_len(half_len(config, d_user)), d_filters(windowed_sincs(d_half_len))
{
    if (d_user.clock_ppm != 0)
        d_hold = std::clamp<double>(1e6 / fractions / std::abs(d_user.clock_ppm), 1, block_len);
    if (d_hold > 16)
        d_hold -= d_hold % 16; // Whole vectors
}

int resampler::latency(const channel_config& config)
{
    int most = 0;
    for (const auto& user : config.users) {
        const double gained = std::max(user.clock_ppm, 0.) * 1e-6 * config.longest_burst;
        most = std::max<int>(most, half_len(config, user) + std::ceil(gained));
    }
    return most;
}

int resampler::history() const
{
    const double longest = std::max(d_user.delay, delay_at(HUGE_VAL));
    return d_latency + std::ceil(longest) + d_half_len;
}

double resampler::delay_at(double elapsed) const
{
    const double stretched = std::clamp<double>(elapsed - d_user.delay, 0, d_config.longest_burst);
    return d_user.delay - d_user.clock_ppm * 1e-6 * stretched;
}

void resampler::process(planes in, std::int64_t position, planes out, int count) const
{
    if (d_half_len == 0)
        return copy(in - (d_latency + static_cast<int>(d_user.delay)), out, count);
    for (int done = 0, run; done < count; done += run) {
        const int held = (position + done) % d_hold;
        run = std::min(count - done, d_hold - held);
        const double middle = position + done - held + (d_hold - 1) / 2.;
        const auto lag = std::llround((d_latency + delay_at(middle - d_latency)) * fractions);
        const planes newest = in + done - (lag / fractions - d_half_len + 1);
        filter(newest, row(d_filters, lag % fractions, 2 * d_half_len), out + done, run);
    }
}

} // namespace gr::mimopilot::kernel::simulation
