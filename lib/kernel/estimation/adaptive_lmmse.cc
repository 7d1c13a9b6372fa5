#include "kernel/estimation/adaptive_lmmse.h"

namespace gr::mimopilot::kernel {
namespace {

// Each pass sharpens the profile. A third would gain about 0.1 dB of channel error.
constexpr int learning_passes = 2;

} // namespace

adaptive_lmmse::adaptive_lmmse(const layout& link, linear_fit& fit)
    : d_link(link), d_fit(fit),
      d_solver(make_solver(fit.matrix, link.rx_antennas, loading_changes::each_frame)),
      d_profile(link.users() * link.taps), d_measured(link.taps), d_loading(fit.unknowns)
{
}

void adaptive_lmmse::assume_profile(std::span<const float> tap_powers)
{
    for (std::size_t i = 0; i < d_profile.size(); ++i) {
        const std::size_t tap = i % d_link.taps;
        d_profile[i] = tap < tap_powers.size() ? tap_powers[tap] : 0;
    }
    d_profile_is_known = true;
}

void adaptive_lmmse::learn_profile(std::span<const cf> cir, std::span<const float> noise,
                                   bool is_rough)
{
    const int taps = d_link.taps, antennas = d_fit.model.antennas;
    // A noisy antenna says less about the profile. Quiet ones count alike, as one may be dead.
    const float mean_noise = std::accumulate(noise.begin(), noise.end(), 0.0f) / noise.size();
    for (int user = 0; user < d_link.users(); ++user) {
        const auto profile = row(d_profile, user, taps);
        std::ranges::fill(profile, 0);
        float weights = 0, weighted_noise = 0;
        for (int antenna = 0; antenna < d_link.rx_antennas; ++antenna) {
            std::ranges::fill(d_measured, 0);
            const int first = antenna * antennas + d_link.first_antenna(user);
            for (int response = first; response < first + d_link.user_antennas[user]; ++response)
                vector_math::add_power(row(cir, response, taps), d_measured);
            const float weight = 1 / (0.1f + noise[antenna] / mean_noise);
            for (int tap = 0; tap < taps; ++tap)
                profile[tap] += weight * d_measured[tap];
            weights += weight;
            weighted_noise += weight * noise[antenna];
        }
        // The floor keeps a tap that one pass has shrunk from being lost for good.
        const float tap_noise = weighted_noise / weights / d_fit.model.energy();
        const float floor = (is_rough ? 0.0f : 0.1f) * tap_noise;
        for (float& power : profile)
            power = power / (weights * d_link.user_antennas[user]) + floor;
    }
}

void adaptive_lmmse::solve(std::span<const cf> matched, std::span<const float> noise,
                           std::span<cf> cir)
{
    const float least = 1e-6f * d_fit.model.energy(), most = 1e8f * d_fit.model.energy();
    auto loading = d_loading.begin();
    for (const float power : noise)
        for (int user = 0; user < d_link.users(); ++user)
            for (int antenna = 0; antenna < d_link.user_antennas[user]; ++antenna)
                for (const float tap_power : row(d_profile, user, d_link.taps))
                    *loading++ =
                        power < most * tap_power ? std::max(power / tap_power, least) : most;
    d_solver->set_loading(d_loading);
    // Far below the error that noise causes.
    const float tolerance = 0.003f * std::ranges::min(noise) * d_fit.unknowns / noise.size();
    d_solver->solve(matched, cir, tolerance);
}

void adaptive_lmmse::estimate(std::span<const cf> matched, std::span<const float> noise,
                              std::span<cf> cir)
{
    if (!d_profile_is_known) {
        learn_profile(cir, noise, true);
        for (int pass = 0; pass < learning_passes; ++pass) {
            solve(matched, noise, cir);
            learn_profile(cir, noise, false);
        }
    }
    solve(matched, noise, cir);
}

} // namespace gr::mimopilot::kernel
