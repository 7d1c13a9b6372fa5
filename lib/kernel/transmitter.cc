#include <gnuradio/mimopilot/kernel/transmitter.h>

namespace gr::mimopilot::kernel {

transmitter::transmitter(const layout_ptr& link, int user)
    : d_encoder(link, user), d_inserter(link, user), d_framer(link, user),
      d_symbols(d_encoder.output_size()), d_grid(d_inserter.output_size())
{
}

void transmitter::process(std::span<const std::uint8_t> payload, int sequence,
                          std::span<cf* const> antennas)
{
    d_encoder.process(payload, sequence, d_symbols);
    d_inserter.process(d_symbols, d_grid);
    d_framer.process(d_grid, antennas);
}

} // namespace gr::mimopilot::kernel
