#pragma once

#include <gnuradio/mimopilot/kernel/rx_frame.h>

#include <optional>

namespace gr::mimopilot {

struct timed_frame : kernel::rx_frame {
    using rx_frame::rx_frame;

    std::optional<double> time; //!< Of the first sample, in seconds on the radio's clock
};

//! Copies the equalised values on data tones to `symbols` [stream, symbol, data tone].
inline void copy_data_symbols(const kernel::layout& link, const kernel::rx_frame& frame,
                              std::span<kernel::cf> symbols)
{
    auto next = symbols.begin();
    for (int line = 0; line < link.total_streams() * link.data.symbols; ++line) {
        const auto bins = kernel::row(frame.equalised, line, link.fft_len);
        const int symbol = line % link.data.symbols;
        for (int bin : kernel::row(link.data.data_bins, symbol, link.data.data_tones))
            *next++ = bins[bin];
    }
}

inline std::size_t data_symbol_count(const kernel::layout& link)
{
    return std::size_t(link.total_streams()) * link.data.symbols * link.data.data_tones;
}

} // namespace gr::mimopilot
