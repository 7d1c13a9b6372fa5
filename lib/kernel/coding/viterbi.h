#pragma once

#include "trellis.h"

namespace gr::mimopilot::kernel {

/*!
 * A soft Viterbi decoder for packets of one length.
 *
 * One pass along a codeword waits on its own results at every step. So the codeword is cut
 * into overlapping windows, which are searched and traced back side by side.
 */
class viterbi
{
public:
    explicit viterbi(std::size_t bytes);

    //! Where the codeword goes, tail included: positive favours a zero, and punctured is 0.
    std::span<std::int8_t> llrs();
    void decode(std::span<std::uint8_t> packet);

private:
    void load_windows(std::size_t first_byte);
    void trace_back(std::size_t first_byte);

    std::size_t d_bytes;
    std::size_t d_window_bytes; // What one window decides, without its overlaps
    buffer<std::uint8_t> d_decoded;
    buffer<std::int8_t> d_llrs;
    buffer<trellis::leap_llrs> d_leaps;
    buffer<trellis::leap_tags> d_tags;
};

} // namespace gr::mimopilot::kernel
