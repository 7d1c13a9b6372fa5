#pragma once

#include "kernel/estimation/correlator.h"
#include "kernel/estimation/solver.h"

namespace gr::mimopilot::kernel {

//! The linear algebra of one link's training, over all receive antennas.
class linear_fit
{
public:
    explicit linear_fit(const layout& link)
        : model(link), matrix(model), rx_antennas(link.rx_antennas),
          unknowns(std::size_t(rx_antennas) * model.antennas * model.taps),
          d_correlator(make_correlator(link, model)), d_rough(fixed_solver(1e-2f))
    {
    }

    const training_model model;
    const gram matrix;
    const int rx_antennas;
    const std::size_t unknowns;

    //! Sᴴr, from [rx, block, bin] to [rx, tx, tap].
    void correlate(std::span<const cf> training, std::span<cf> matched)
    {
        for (int antenna = 0; antenna < rx_antennas; ++antenna)
            d_correlator->correlate(row(training, antenna, training.size() / rx_antennas),
                                    row(matched, antenna, unknowns / rx_antennas));
    }

    //! An estimate good to about −20 dB, which never magnifies noise: a start for better ones.
    void solve_roughly(std::span<const cf> matched, std::span<cf> responses)
    {
        std::ranges::fill(responses, cf());
        const float signal = vector_math::energy(matched) / model.energy() / rx_antennas;
        d_rough->solve(matched, responses, 3e-3f * signal);
    }

    //! A solver whose loading is a fixed share of the diagonal.
    std::unique_ptr<solver> fixed_solver(float share) const
    {
        auto fixed = make_solver(matrix, rx_antennas, loading_changes::never);
        fixed->set_loading(std::vector<float>(unknowns, share * model.energy()));
        return fixed;
    }

private:
    std::unique_ptr<correlator> d_correlator;
    std::unique_ptr<solver> d_rough;
};

} // namespace gr::mimopilot::kernel
