#include <gnuradio/mimopilot/kernel/channel_estimator.h>

#include "kernel/estimation/adaptive_lmmse.h"
#include "kernel/estimation/block_aligner.h"
#include "kernel/estimation/training_residual.h"
#include "kernel/hopping/block_estimator.h"

#include <optional>

namespace gr::mimopilot::kernel {
namespace {

// A guard band leaves SᴴS nearly singular. This share of its diagonal keeps LS finite.
constexpr float ls_loading = 1e-6f;

} // namespace

struct channel_estimator::state {
    explicit state(layout_ptr tables)
        : link(std::move(tables)), fit(*link), aligner(*link, fit), residual(*link, fit.model),
          matched(fit.unknowns), noise(link->rx_antennas)
    {
        if (link->estimator == estimator_kind::ls)
            least_squares = fit.fixed_solver(ls_loading);
        else
            lmmse.emplace(*link, fit);
    }

    //! The sync field gives the level; the training tells how antennas differ from it.
    void measure_noise(std::span<const cf> training, const rx_frame& frame)
    {
        const float floor = 1e-8f * vector_math::energy(training) / training.size() + 1e-30f;
        std::ranges::fill(noise, std::max<float>(known_noise.value_or(frame.info.noise), floor));
        if (known_noise || (link->rx_antennas == 1 && frame.info.noise > 0))
            return;
        residual.compare(training, frame.cir);
        float total = 0;
        for (int antenna = 0; antenna < link->rx_antennas; ++antenna)
            total += noise[antenna] = std::max(residual.noise(antenna, frame.info.noise), floor);
        // At high SNR the residual is mostly the rough estimate's own error.
        const float level = frame.info.noise * link->rx_antennas;
        if (level > 0 && total > 1.3f * level)
            for (float& power : noise)
                power = std::max(power / total * 1.3f * level, floor);
    }

    void estimate(std::span<const cf> training, rx_frame& frame)
    {
        fit.correlate(training, matched);
        if (least_squares) {
            std::ranges::fill(frame.cir, cf());
            least_squares->solve(matched, frame.cir, 0);
            return;
        }
        fit.solve_roughly(matched, frame.cir);
        measure_noise(training, frame);
        lmmse->estimate(matched, noise, frame.cir);
    }

    layout_ptr link;
    linear_fit fit;
    block_aligner aligner;
    training_residual residual;
    std::unique_ptr<solver> least_squares;
    std::optional<adaptive_lmmse> lmmse;
    std::optional<double> known_noise;
    buffer<cf> matched;
    std::vector<float> noise;
};

channel_estimator::channel_estimator(layout_ptr link)
{
    if (link->hops())
        d_hopping = std::make_unique<hopping::block_estimator>(*link);
    else
        d_state = std::make_unique<state>(std::move(link));
}

channel_estimator::~channel_estimator() = default;

void channel_estimator::process(rx_frame& frame)
{
    if (d_hopping)
        return d_hopping->process(frame);
    d_state->estimate(d_state->aligner.align(frame), frame);
}

void channel_estimator::process_as_received(rx_frame& frame)
{
    if (d_hopping)
        return d_hopping->process_as_received(frame);
    d_state->estimate(frame.training, frame);
}

void channel_estimator::assume_noise(double power)
{
    if (d_hopping)
        return d_hopping->assume_noise(power);
    d_state->known_noise = power;
}

void channel_estimator::assume_profile(std::span<const float> tap_powers)
{
    if (d_hopping)
        return d_hopping->assume_profile(tap_powers);
    if (d_state->lmmse)
        d_state->lmmse->assume_profile(tap_powers);
}

} // namespace gr::mimopilot::kernel
