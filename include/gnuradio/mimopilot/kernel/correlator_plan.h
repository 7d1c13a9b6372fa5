#pragma once

#include <gnuradio/mimopilot/kernel/buffer.h>

namespace gr::mimopilot::kernel {

enum class correlator_kind {
    general,
    direct,
    one_fft,
    alamouti,
    golay_recursion,
    golay_egc_fgc,
    golay_fgc,
};

/*!
 * How Sᴴr is formed, and the structure of the training that a fast way relies on.
 *
 * The blocks come in words of `parts` (1 or 2), and there are as many roots as parts:
 * block[tx, word·parts + part] = gain[tx] · code[column[tx], word] · root[root[tx], part],
 * delayed by delay[tx] cyclically over the training's transform.
 */
struct correlator_plan {
    correlator_kind kind = correlator_kind::general;

    int parts = 1;
    std::vector<cf> code;                    //!< [column, word]
    std::vector<int> columns, roots, delays; //!< [tx]
    std::vector<cf> gains;                   //!< [tx]

    //! [part, bin] The first root under a unitary transform. After X, Z the second is Z*, −X*.
    std::vector<cf> spectra;

    //! Recursion (4) of the Golay paper. Its pair a, b gives the roots a, b̃ and b, −ã, where the
    //! tilde reverses and conjugates.
    std::vector<int> stage_delays;
    std::vector<cf> stage_weights;
};

} // namespace gr::mimopilot::kernel
