#include <gnuradio/mimopilot/kernel/rx_frame.h>

namespace gr::mimopilot::kernel {

rx_frame::rx_frame(const layout& link)
{
    const std::size_t rx = link.rx_antennas, tx = link.tx_antennas(), users = link.users();
    const std::size_t symbols = link.data.symbols, bins = link.fft_len;
    samples.resize(rx * link.frame_len);
    training.resize(rx * link.training.count() * link.training_fft_len());
    grid.resize(rx * symbols * bins);
    cir.resize(rx * tx * link.taps);
    csi.resize(rx * tx * bins);
    noise.resize(rx * bins, 1);
    rotations.resize(users * symbols);
    drift.resize(users);
    equalised.resize(link.total_streams() * symbols * bins);
    llrs.resize(equalised.size() * link.coding.bits_per_tone);
    evm.resize(users);
    if (symbols > 0)
        payloads.resize(users, {.bytes = std::vector<std::uint8_t>(link.coding.payload_bytes)});
}

} // namespace gr::mimopilot::kernel
