#pragma once

#include "kernel/estimation/gram.h"

namespace gr::mimopilot::kernel {

//! Solves (SᴴS + diag(loading))·h = z for each receive antenna. All arrays are [rx, tx, tap].
class solver
{
public:
    virtual ~solver() = default;
    virtual void set_loading(std::span<const float> loading) = 0;
    //! An iterative solver starts from `h` as it is, and may leave an error of `tolerance`
    //! in the energy of S·h, for each antenna.
    virtual void solve(std::span<const cf> z, std::span<cf> h, float tolerance) = 0;
};

enum class loading_changes { never, each_frame };

//! The cheapest solver for this matrix.
std::unique_ptr<solver> make_solver(const gram& matrix, int rx_antennas, loading_changes changes);

std::unique_ptr<solver> make_cholesky_solver(const gram& matrix, int rx_antennas);
std::unique_ptr<solver> make_gradient_solver(const gram& matrix, int rx_antennas);

} // namespace gr::mimopilot::kernel
