#pragma once

#include "kernel/vector_math.h"

#include <gnuradio/mimopilot/kernel/layout.h>

#include <optional>

namespace gr::mimopilot::kernel::hopping {

struct symbol_timing {
    int first;       //!< Where a prefix begins on the median path, within one symbol's length
    double fraction; //!< The carrier offset modulo one subcarrier spacing, in radians a sample
};

//! Finds where symbols begin, by how their prefixes repeat. DC and steady tones do not count.
class prefix_timer
{
public:
    //! For rows of `symbols` + 1 symbols' length.
    prefix_timer(const layout& link, int symbols);

    //! Adds one antenna's row, which is finite, without DC and near unit scale.
    void add(std::span<const cf> samples);
    //! The timing, if what was added since the last call shows one.
    std::optional<symbol_timing> decide();

private:
    const layout& d_link;
    int d_symbols;
    buffer<cf> d_products; //!< [sample of a symbol]
    double d_variance = 0; //!< Of one of these, for noise
};

} // namespace gr::mimopilot::kernel::hopping
