#pragma once

#include "kernel/sync/repetition.h"

namespace gr::mimopilot::kernel {

//! The repetitions of consecutive blocks of a stream on each antenna, at any scale.
class repetition_table
{
public:
    //! `block.pairs` is a multiple of 16, and a window is that many blocks long.
    repetition_table(int antennas, repetition_window block, int blocks_per_window, int capacity);

    //! Fills `count` places from `first` on with the blocks at `x`, which need not be finite.
    void measure(int antenna, const cf* x, std::size_t first, std::size_t count);
    //! Brings `count` blocks from `first` on to the front.
    void keep(std::size_t first, std::size_t count);

    //! One antenna's window that begins at block `first`.
    repetition window(int antenna, std::size_t first) const;
    /*!
     * The squared coefficients of the first `count` windows. Each is the better of two: that of
     * the antennas' sum, and their mean, which a noisy antenna cannot drown.
     */
    const double* scores(std::size_t count);

    //! One antenna's blocks.
    struct columns {
        buffer<double> real, imaginary, energy;
    };

private:
    repetition_window d_block;
    int d_blocks_per_window;
    std::vector<columns> d_antennas;
    buffer<double> d_scores;
};

} // namespace gr::mimopilot::kernel
