#include <gnuradio/mimopilot/kernel/rx_frame.h>

namespace gr::mimopilot::kernel {
namespace {

//! Calls `visit(array, size)` for each of a frame's arrays, with the size that it should have.
template <typename Frame, typename Visit>
void each_array(Frame& frame, const layout& link, Visit visit)
{
    const std::size_t rx = link.rx_antennas, tx = link.tx_antennas(), users = link.users();
    const std::size_t symbols = link.data.symbols, bins = link.fft_len;
    visit(frame.samples, rx * link.frame_len);
    visit(frame.training, rx * link.training_values());
    visit(frame.grid, rx * symbols * bins);
    visit(frame.cir, rx * tx * link.taps);
    visit(frame.csi, rx * tx * bins);
    visit(frame.noise, rx * bins);
    visit(frame.rotations, users * symbols);
    visit(frame.drift, users);
    visit(frame.equalised, link.total_streams() * symbols * bins);
    visit(frame.llrs, link.total_streams() * symbols * bins * link.coding.bits_per_tone);
    visit(frame.evm, users);
    visit(frame.payloads, symbols > 0 ? users : 0);
    for (auto& payload : frame.payloads)
        visit(payload.bytes, link.coding.payload_bytes);
}

} // namespace

rx_frame::rx_frame(const layout& link)
{
    each_array(*this, link, [](auto& array, std::size_t size) { array.resize(size); });
    std::ranges::fill(noise, 1);
}

bool rx_frame::fits(const layout& link) const
{
    bool fits = true;
    each_array(*this, link, [&](auto& array, std::size_t size) { fits &= array.size() == size; });
    return fits;
}

} // namespace gr::mimopilot::kernel
