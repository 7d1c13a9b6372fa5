#pragma once

#include "kernel/hopping/pilot_fit.h"

#include <optional>

namespace gr::mimopilot::kernel::hopping {

/*!
 * Finds the hop position in a run of symbols: which one is a frame's first, and by how many whole
 * tones the carrier is off.
 *
 * When a pilot returns to a tone, its ratio to the earlier one is known whatever the channel.
 * The pilots' phases never repeat, so these ratios match at one position only.
 */
class hop_matcher
{
public:
    //! The frame's first symbol is looked for among the first `positions` of a run.
    hop_matcher(const layout& link, int positions);

    //! Takes a run's spectra, [rx, symbol, bin].
    void load(std::span<const cf> spectra);

    struct position {
        int symbol;
        int shift;
        cf correlation; //!< Its angle is the carrier's turn from a pilot to its return
    };
    //! Tries `shifts` of them from `lowest_shift` on.
    std::optional<position> match(int lowest_shift, int shifts);

private:
    struct revisit {
        int symbol; //!< Of the earlier pilot
        int bin;
        cf weight;
    };
    void correlate(int symbol, int lowest_shift, std::span<cf> sums) const;

    const layout& d_link;
    int d_positions, d_rows;
    std::vector<revisit> d_revisits;
    buffer<cf> d_ratios; //!< [symbol, bin] of unit size
    buffer<cf> d_sums;   //!< [shift]
};

} // namespace gr::mimopilot::kernel::hopping
