#pragma once

#include <gnuradio/mimopilot/kernel/layout.h>

#include <cstdint>

namespace gr::mimopilot::kernel {

//! Collects one user's codeword from the LLRs of a frame.
class deinterleaver
{
public:
    deinterleaver(const layout& link, int user);

    //! Adds up repeats, and gives punctured bits zero. `llrs` are as in rx_frame.
    void gather(const std::int8_t* llrs, std::int8_t* codeword) const;

private:
    struct repeat {
        std::uint32_t bit;
        std::uint32_t place;
        int sign;
    };

    std::vector<std::uint32_t> d_places; // [codeword bit] index of its first LLR
    std::vector<std::uint32_t> d_punctured;
    std::vector<repeat> d_repeats; // In the order of the codeword
};

} // namespace gr::mimopilot::kernel
