#pragma once

#include "kernel/estimation/linear_fit.h"

namespace gr::mimopilot::kernel::hopping {

//! One pilot of one symbol. Only its owner sends on that tone: Ma (24).
struct pilot {
    int owner;
    int bin;
    cf value;
};

//! [symbol, pilot tone] of the first `symbols`.
std::vector<pilot> list_pilots(const layout& link, int symbols);

/*!
 * Fits impulse responses to the pilots of the first `blocks` symbols: Ma (20).
 *
 * All looks at one tone from one antenna add up to a single one, without loss. The pilots thus
 * fold into an ordinary training with one block for each antenna, which the usual solvers take.
 */
class pilot_fit
{
public:
    pilot_fit(const layout& link, int blocks);

    //! Each receive antenna's row of `received` begins with its [block, pilot].
    void load(std::span<const cf> received);
    //! Of the pilots that were loaded.
    double energy() const { return d_energy; }
    //! Adds up what was loaded, with block k turned back by k·`turn` radians.
    void fold(double turn = 0);
    //! [rx, tx, tap] Sᴴr of the folded pilots, for taps that begin `delay` samples later.
    std::span<const cf> matched(int delay = 0);
    //! [rx, tx, tap] Their least-squares fit.
    std::span<const cf> responses(int delay = 0);
    //! The energy that this fit explains, over all receive antennas.
    double explained(int delay = 0);

    linear_fit& algebra() { return d_algebra; }

private:
    int d_blocks, d_pilots_in_block;
    std::vector<int> d_places; //!< [block, pilot] in an antenna's [tx, bin]
    buffer<cf> d_weights;      //!< [block, pilot]
    layout d_folded_link;
    linear_fit d_algebra;
    std::unique_ptr<solver> d_solver;
    buffer<cf> d_looks;             //!< [rx, block, pilot]
    buffer<cf> d_turns, d_turned;   //!< [block, pilot]
    buffer<cf> d_folded, d_delayed; //!< [rx, tx, bin]
    buffer<cf> d_matched, d_responses;
    double d_energy = 0;
};

} // namespace gr::mimopilot::kernel::hopping
