#include <gnuradio/mimopilot/kernel/phase_tracker.h>

#include "kernel/estimation/csi_transform.h"
#include "kernel/hopping/block_tracker.h"
#include "kernel/tracking/noise_map.h"
#include "kernel/tracking/phase_smoother.h"
#include "kernel/tracking/pilot_matcher.h"

#include <cmath>

namespace gr::mimopilot::kernel {
namespace {

// How far, in subcarrier spacings, a user may lie from the offset that the sync measured.
constexpr double spread_of_users = 0.2;
constexpr double pull_of_interference = 0.02;

} // namespace

struct phase_tracker::state {
    explicit state(layout_ptr tables)
        : link(std::move(tables)), model(*link), residual(*link, model), noise(*link, model),
          to_csi(*link), pilots(*link), observations(model.blocks + link->data.symbols),
          smoother(observations.size()),
          leading(std::ranges::lower_bound(link->training.starts, link->data.start) -
                  link->training.starts.begin())
    {
    }

    //! Where a training block comes among the observations, which are in order of time.
    int place_of(int block) const { return block < leading ? block : block + link->data.symbols; }

    //! Returns the training's signal-to-noise ratio, summed over its samples and antennas.
    double observe(int user, double noise_power)
    {
        double snr = 0;
        for (int block = 0; block < model.blocks; ++block) {
            const auto [gain, energy] = residual.gain(user, block);
            observations[place_of(block)] =
                phase_observation{model.time(block), std::arg(gain),
                                  2 * std::abs(gain) * energy / noise_power}
                    .if_sound();
            snr += energy / noise_power;
        }
        pilots.observe(std::span(observations).subspan(leading, link->data.symbols));
        return snr;
    }

    //! Of the offset that is left, in radians a sample.
    double rate_deviation(double training_snr) const
    {
        const double spacing = two_pi / link->fft_len, period = link->sync.period;
        if (link->users() > 1)
            return spread_of_users * spacing;
        const double field_snr = training_snr * period / (model.blocks * link->training.block_len);
        const double from_noise = 1 / (period * std::sqrt(std::max(1.0, field_snr)));
        return from_noise + (link->data.symbols > 0 ? pull_of_interference * spacing : 0);
    }

    void track(rx_frame& frame, int user, double noise_power)
    {
        const double clock = pilots.match(frame, user);
        const double rate = smoother.fit(observations, rate_deviation(observe(user, noise_power)));
        const auto phases = smoother.phases();

        double at_centre = 0, energy = 1e-300;
        for (int block = 0; block < model.blocks; ++block) {
            const double weight = residual.gain(user, block).energy;
            const double from_centre = model.time(block) - link->training.centre;
            at_centre += weight * (phases[place_of(block)] - rate * from_centre);
            energy += weight;
        }
        frame.drift[user] = {.cfo = float(rate * link->fft_len / two_pi),
                             .clock_ppm = float(clock * 1e6),
                             .phase = float(std::remainder(at_centre / energy, two_pi))};

        const auto rotations = row(frame.rotations, user, link->data.symbols);
        for (int symbol = 0; symbol < link->data.symbols; ++symbol) {
            const double phase = phases[leading + symbol];
            const double drift = clock * (pilots.time(symbol) - link->training.centre);
            rotations[symbol] = {float(phase - two_pi * int(phase / two_pi)),
                                 float(two_pi * drift / link->fft_len)};
        }
    }

    layout_ptr link;
    training_model model;
    training_residual residual;
    noise_map noise;
    csi_transform to_csi;
    pilot_matcher pilots;
    std::vector<phase_observation> observations;
    phase_smoother smoother;
    int leading; //!< Training blocks before the data
};

phase_tracker::phase_tracker(layout_ptr link)
{
    if (link->hops())
        d_hopping = std::make_unique<hopping::block_tracker>(std::move(link));
    else
        d_state = std::make_unique<state>(std::move(link));
}

phase_tracker::~phase_tracker() = default;

void phase_tracker::process(rx_frame& frame)
{
    if (d_hopping)
        return d_hopping->process(frame);
    auto& s = *d_state;
    // The estimate may come from a user's own block, and one NaN would spread over the frame.
    vector_math::copy_clean(frame.cir, 1, 1e15f, frame.cir);
    s.to_csi(frame.cir, frame.csi);
    s.residual.compare(frame.training, frame.cir);
    s.noise.measure(s.residual, frame);
    double noise = 0;
    for (int antenna = 0; antenna < s.link->rx_antennas; ++antenna) {
        const auto own = row(frame.noise, antenna, s.link->fft_len);
        noise +=
            s.residual.weight(antenna) * std::reduce(own.begin(), own.end()) / frame.noise.size();
    }
    for (int user = 0; user < s.link->users(); ++user)
        s.track(frame, user, noise);
}

void phase_tracker::hold(rx_frame& frame)
{
    if (d_hopping)
        return d_hopping->hold(frame);
    d_state->to_csi(frame.cir, frame.csi);
    std::ranges::fill(frame.noise, frame.info.noise);
    std::ranges::fill(frame.rotations, symbol_rotation{});
    std::ranges::fill(frame.drift, user_drift{});
}

} // namespace gr::mimopilot::kernel
