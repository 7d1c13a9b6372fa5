#pragma once

#include <gnuradio/mimopilot/kernel/buffer.h>

//! The inner loops of the fast correlators, on the best instruction set that the processor has.
namespace gr::mimopilot::kernel::combining {

//! sum = Σ weights[i]·rows[i], for rows as long as sum
void real_weighted_sum(std::span<const cf> rows, std::span<const float> weights, std::span<cf> sum);

//! From y₀, y₁ to X*·y₀ + Z*·y₁ and Z·y₀ − X·y₁. `planes` is [Re X, Im X, Re Z, Im Z][bin].
void alamouti(std::span<const float> planes, std::span<const cf> received, std::span<cf> combined);

//! Drops leading samples of each rail, then forms upper ± weight·lower.
struct lattice_stage {
    int upper_skip = 0, lower_skip = 0;
    cf weight;
};

//! Two signals, each in a `buffer` of its own: what lies behind them is overwritten.
struct rails {
    cf *upper, *lower;
    int length;
};

//! Runs the stages in place, and gives the outputs that saw no edge of the input.
rails lattice(std::span<const lattice_stage> stages, rails signals);

} // namespace gr::mimopilot::kernel::combining
