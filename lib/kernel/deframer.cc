#include <gnuradio/mimopilot/kernel/deframer.h>

#include "kernel/vector_math.h"

#include <gnuradio/mimopilot/kernel/fft.h>

#include <cmath>

namespace gr::mimopilot::kernel {

struct deframer::state {
    explicit state(layout_ptr tables)
        : link(std::move(tables)), training_fft(link->training_fft_len(), direction::forward),
          data_fft(link->fft_len, direction::forward,
                   {.count = link->data.symbols, .in_stride = link->symbol_len()}),
          folded(link->zero_padded ? link->data.symbols * link->symbol_len() : 0)
    {
    }

    //! Overlap-add. Only the part of the padding that the channel reaches is worth its noise.
    const cf* fold_tails(const cf* symbols)
    {
        std::copy_n(symbols, folded.size(), folded.begin());
        for (int symbol = 0; symbol < link->data.symbols; ++symbol) {
            const auto own = row(folded, symbol, link->symbol_len());
            vector_math::add_scaled(own.subspan(link->fft_len, link->taps - 1), 1, own);
        }
        return folded.data();
    }

    void pick_pilots_and_nulls(std::span<const cf> grid, std::span<cf> training) const
    {
        auto value = training.begin();
        const auto pick = [&](const std::vector<int>& bins, int tones) {
            for (int block = 0; block < link->hopping.blocks; ++block)
                for (const int bin : row(bins, block, tones))
                    *value++ = grid[block * link->fft_len + bin];
        };
        pick(link->data.pilot_bins, link->data.pilot_tones);
        pick(link->hopping.null_bins, link->hopping.nulls);
    }

    layout_ptr link;
    fft training_fft, data_fft;
    buffer<cf> folded;
};

deframer::deframer(layout_ptr link) : d_state(std::make_unique<state>(std::move(link))) {}

deframer::~deframer() = default;

void deframer::process(rx_frame& frame)
{
    const layout& link = *d_state->link;
    const int blocks = link.training.count(), block_bins = link.training_fft_len();
    for (int antenna = 0; antenna < link.rx_antennas; ++antenna) {
        const cf* samples = row(frame.samples, antenna, link.frame_len).data();
        const auto training = row(frame.training, antenna, blocks * block_bins);
        for (int block = 0; block < blocks; ++block)
            d_state->training_fft(samples + link.training_window(block),
                                  &training[block * block_bins]);
        vector_math::scale(training, 1 / std::sqrt(float(block_bins)), training);
        if (link.data.symbols == 0)
            continue;

        const auto grid = row(frame.grid, antenna, link.data.symbols * link.fft_len);
        const cf* symbols = samples + link.data_window(0);
        d_state->data_fft(link.zero_padded ? d_state->fold_tails(symbols) : symbols, grid.data());
        vector_math::scale(grid, 1 / std::sqrt(float(link.fft_len)), grid);
        if (link.hops())
            d_state->pick_pilots_and_nulls(grid,
                                           row(frame.training, antenna, link.training_values()));
    }
}

} // namespace gr::mimopilot::kernel
