#pragma once

#include <gnuradio/mimopilot/kernel/layout.h>

#include <functional>

namespace gr::mimopilot::kernel {

//! One bit of a constellation point, and the bit of the codeword that it carries.
struct placement {
    int stream; //!< Among the user's own
    int symbol;
    int tone; //!< Among the symbol's data tones
    int bit;
    int source;    //!< Index in the codeword before puncturing
    bool repeat;   //!< The placement before this one has the same source
    bool inverted; //!< Only repeats are
};

/*!
 * Visits every bit of a user's data symbols once, in the order of the codeword.
 *
 * Each step moves far in frequency and in time, and on to the next stream and bit position.
 * Spare room is filled with repeats, spread evenly over the codeword.
 */
void for_each_placement(const layout& link, int user,
                        const std::function<void(const placement&)>& visit);

} // namespace gr::mimopilot::kernel
