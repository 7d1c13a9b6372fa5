#include <gnuradio/mimopilot/kernel/framer.h>

#include "transmit_side.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/framer.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mimopilot::kernel::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

//! Scales in place, clips I and Q to ±1 and zeroes NaN. Runs on into the buffer's slack.
void scale_and_clip(cf* samples, std::size_t count, float scale)
{
    const hn::CappedTag<float, 16> d;
    auto* values = reinterpret_cast<float*>(samples);
    for (std::size_t index = 0; index < 2 * count; index += hn::Lanes(d)) {
        const auto value = hn::Mul(hn::Load(d, values + index), hn::Set(d, scale));
        const auto clipped = hn::Clamp(value, hn::Set(d, -1), hn::Set(d, 1));
        hn::Store(hn::IfThenElseZero(hn::Eq(value, value), clipped), d, values + index);
    }
}

} // namespace gr::mimopilot::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mimopilot::kernel {
namespace {

HWY_EXPORT(scale_and_clip);

//! Unitary inverse transforms of length `size`, within the converter's range.
void synthesise(fft& inverse, int size, std::span<const cf> spectra, buffer<cf>& blocks)
{
    inverse(spectra.data(), blocks.data());
    HWY_DYNAMIC_DISPATCH(scale_and_clip)(blocks.data(), spectra.size(), 1 / std::sqrt(float(size)));
}

void write_guarded(std::span<const cf> block, std::size_t guard, bool zero_padded, cf* out)
{
    if (zero_padded) {
        std::fill_n(std::copy(block.begin(), block.end(), out), guard, cf());
        return;
    }
    // A prefix may be longer than its block, and then holds whole copies of it.
    out = std::copy(block.end() - guard % block.size(), block.end(), out);
    for (std::size_t copy = 0; copy <= guard / block.size(); ++copy)
        out = std::copy(block.begin(), block.end(), out);
}

} // namespace

framer::framer(layout_ptr link, int user)
    : d_link(std::move(link)), d_antennas(antennas_of(*d_link, user)),
      d_first_antenna(d_link->first_antenna(user)),
      d_link_training(training_spectra(*d_link, user)),
      d_training_ifft(d_link->training.block_len, direction::inverse,
                      {.count = d_link->training.count()}),
      d_data_ifft(d_link->fft_len, direction::inverse, {.count = d_link->data.symbols}),
      d_blocks(std::max(d_link_training.size() / d_antennas,
                        std::size_t(d_link->data.symbols) * d_link->fft_len))
{
}

std::size_t framer::input_size() const
{
    return d_link_training.size() +
           std::size_t(d_antennas) * d_link->data.symbols * d_link->fft_len;
}

void framer::process(std::span<const cf> grid, std::span<cf* const> antennas)
{
    require_size("grid", grid.size(), input_size());
    require_size("antennas", antennas.size(), d_antennas);

    const auto training = grid.first(d_link_training.size()), data = grid.subspan(training.size());
    for (int antenna = 0; antenna < d_antennas; ++antenna) {
        cf* frame = antennas[antenna];
        const auto preamble =
            row(d_link->preamble, d_first_antenna + antenna, d_link->preamble_len());
        std::copy(preamble.begin(), preamble.end(), frame);
        write_training(row(training, antenna, training.size() / d_antennas), antenna, frame);
        write_data(row(data, antenna, data.size() / d_antennas), frame);
    }
}

void framer::write_training(std::span<const cf> spectra, int antenna, cf* frame)
{
    if (spectra.empty())
        return;
    const auto& training = d_link->training;
    // The link's own training goes out as designed, free of the transforms' rounding.
    auto blocks = row(training.blocks, d_first_antenna + antenna, spectra.size());
    const auto expected = row(d_link_training, antenna, spectra.size());
    if (std::memcmp(spectra.data(), expected.data(), spectra.size_bytes()) != 0) {
        synthesise(d_training_ifft, training.block_len, spectra, d_blocks);
        blocks = row(d_blocks, 0, spectra.size());
    }
    for (int block = 0; block < training.count(); ++block)
        write_guarded(row(blocks, block, training.block_len), training.guard_len,
                      d_link->zero_padded, frame + training.starts[block]);
}

void framer::write_data(std::span<const cf> spectra, cf* frame)
{
    const layout& link = *d_link;
    synthesise(d_data_ifft, link.fft_len, spectra, d_blocks);
    for (int symbol = 0; symbol < link.data.symbols; ++symbol)
        write_guarded(row(d_blocks, symbol, link.fft_len), link.cp_len, link.zero_padded,
                      frame + link.data.start + symbol * link.symbol_len());
}

} // namespace gr::mimopilot::kernel
#endif
