#include <gnuradio/mimopilot/kernel/detector.h>

#include "state.h"

#include <stdexcept>

namespace gr::mimopilot::kernel {
namespace {

// Room for the channel, its factors and the weights, with four floats to an entry.
std::size_t scratch_floats(const layout& link)
{
    const std::size_t rx = link.rx_antennas, tx = link.tx_antennas();
    return 4 * detector_state::max_lanes * (4 * rx + tx + 4) * (tx + 1);
}

void check_pairs(const data_layout& data)
{
    for (int symbol = 0; symbol < data.symbols; symbol += 2)
        if (!std::ranges::equal(row(data.data_bins, symbol, data.data_tones),
                                row(data.data_bins, symbol + 1, data.data_tones)))
            throw std::invalid_argument(
                "space_time alamouti needs the same data tones in both symbols of a pair; use "
                "multiplex, or a training that does not hop");
}

} // namespace

detector_state::detector_state(layout_ptr shared_link)
    : link(std::move(shared_link)), shape{link->rx_antennas, link->total_streams(), link->users()},
      stride((link->fft_len + max_lanes - 1) / max_lanes * max_lanes), first_stream{0},
      frequency(stride), is_data(link->data.symbols * stride),
      sinr(link->total_streams() * is_data.size()), total_sinr(link->total_streams()),
      scratch(scratch_floats(*link))
{
    for (int user = 0; user < link->users(); ++user)
        first_stream.push_back(first_stream.back() + link->streams(user));
    for (int bin = 0; bin < link->fft_len; ++bin)
        frequency[bin] = link->frequency(bin);
    for (int symbol = 0; symbol < link->data.symbols; ++symbol)
        for (const int bin : row(link->data.data_bins, symbol, link->data.data_tones))
            is_data[symbol * stride + bin] = 1;
    if (link->coding.alamouti)
        check_pairs(link->data);
}

detector::detector(layout_ptr link) : d_state(std::make_unique<detector_state>(std::move(link))) {}

detector::~detector() = default;

void detector::process(rx_frame& frame)
{
    const layout& link = *d_state->link;
    const std::size_t grid = std::size_t(link.data.symbols) * link.fft_len;
    if (frame.grid.size() != link.rx_antennas * grid ||
        frame.csi.size() != std::size_t(link.rx_antennas) * link.tx_antennas() * link.fft_len ||
        frame.noise.size() != std::size_t(link.rx_antennas) * link.fft_len ||
        frame.equalised.size() != link.total_streams() * grid ||
        frame.llrs.size() != frame.equalised.size() * link.coding.bits_per_tone ||
        std::ssize(frame.rotations) != link.users() * link.data.symbols ||
        std::ssize(frame.evm) != link.users())
        throw std::invalid_argument("the frame is of another link; make both from the same Link");
    if (grid == 0)
        return;
    equalise(*d_state, frame);
    demap(*d_state, frame);
    if (link.detector == detector_kind::ml)
        search_jointly(*d_state, frame);
}

} // namespace gr::mimopilot::kernel
