#pragma once

#include "code.h"

// The forward pass of the Viterbi decoder, over several windows of a codeword at once.
//
// It advances in leaps of four bits. Before a leap each path metric takes, in its four lowest
// bits, the bits of its state that the leap shifts out. Choosing the lesser metric carries that
// tag along, so no decision is stored at each step, and the traceback moves four bits at a time.
namespace gr::mimopilot::kernel::trellis {

constexpr int windows = 4;
constexpr int leap_bits = 4;
constexpr int tag_mask = (1 << leap_bits) - 1;
constexpr int lanes = 8; //!< Metrics in 128 bits

struct leap_llrs {
    std::int8_t values[windows][2 * leap_bits];
};

//! The tags of the paths that survive a leap, four to a word.
struct leap_tags {
    std::uint16_t words[2][windows][lanes];

    //! The state that the best path into `state` had before the leap.
    unsigned origin(int window, unsigned state) const
    {
        const unsigned word = words[state / 32][window][state % lanes];
        const unsigned tag = word >> leap_bits * (state / lanes % 4) & tag_mask;
        return tag << (tail_bits - leap_bits) | state >> leap_bits;
    }
};

//! All states start alike. Every instruction set gives the same tags.
void search(std::span<const leap_llrs> llrs, leap_tags* tags);

} // namespace gr::mimopilot::kernel::trellis
