#pragma once

#include "kernel/estimation/training_model.h"

namespace gr::mimopilot::kernel {

//! SᴴS. Each pair of antennas has a Toeplitz block, and most designs leave most blocks empty.
class gram
{
public:
    explicit gram(const training_model& model);

    const int antennas, taps, bins;

    struct block {
        int first, second;
        buffer<cf> spectrum; //!< [bin]
        buffer<cf> lags;     //!< [first's tap − second's tap, modulo bins]
    };
    const std::vector<block>& blocks() const { return d_blocks; }
    //! Antennas whose responses must be solved for together.
    const std::vector<std::vector<int>>& groups() const { return d_groups; }
    bool is_diagonal() const { return d_diagonal; }
    float diagonal(int antenna) const { return d_energies[antenna]; }

private:
    std::vector<block> d_blocks;
    std::vector<std::vector<int>> d_groups;
    std::vector<float> d_energies;
    bool d_diagonal = true;
};

} // namespace gr::mimopilot::kernel
