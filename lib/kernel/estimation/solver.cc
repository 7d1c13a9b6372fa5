#include "kernel/estimation/solver.h"

namespace gr::mimopilot::kernel {
namespace {

//! For the papers' optimal designs, where SᴴS is diagonal.
class diagonal_solver : public solver
{
public:
    diagonal_solver(const gram& matrix, int rx_antennas)
        : d_gram(matrix), d_weights(rx_antennas * matrix.antennas * matrix.taps)
    {
    }

    void set_loading(std::span<const float> loading) override
    {
        for (std::size_t i = 0; i < d_weights.size(); ++i)
            d_weights[i] = 1 / (d_gram.diagonal(i / d_gram.taps % d_gram.antennas) + loading[i]);
    }

    void solve(std::span<const cf> z, std::span<cf> h, float) override
    {
        for (std::size_t i = 0; i < d_weights.size(); ++i)
            h[i] = z[i] * d_weights[i];
    }

private:
    const gram& d_gram;
    std::vector<float> d_weights;
};

} // namespace

std::unique_ptr<solver> make_solver(const gram& matrix, int rx_antennas, loading_changes changes)
{
    if (matrix.is_diagonal())
        return std::make_unique<diagonal_solver>(matrix, rx_antennas);

    std::size_t unknowns = 0;
    for (const auto& group : matrix.groups())
        unknowns = std::max(unknowns, group.size() * matrix.taps);
    // A factorisation costs the cube of the size and a solve its square; a gradient step, N log N.
    const std::size_t largest = changes == loading_changes::never ? 256 : 64;
    const std::size_t entries = unknowns * unknowns * matrix.groups().size() * rx_antennas;
    return unknowns <= largest && entries <= 1 << 20 ? make_cholesky_solver(matrix, rx_antennas)
                                                     : make_gradient_solver(matrix, rx_antennas);
}

} // namespace gr::mimopilot::kernel
