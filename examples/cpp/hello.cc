// Sends "hello" over wires, through the kernels and then through the blocks. The argument is a file
// from Link.save_layout, of a link with as many receive as transmit antennas.

#include <gnuradio/mimopilot/kernel/layout_file.h>
#include <gnuradio/mimopilot/kernel/receiver.h>
#include <gnuradio/mimopilot/kernel/transmitter.h>
#include <gnuradio/mimopilot/receiver.h>
#include <gnuradio/mimopilot/transmitter.h>
#include <gnuradio/top_block.h>

#include <iostream>

namespace mp = gr::mimopilot;
using mp::kernel::cf;

const std::vector<std::uint8_t> hello{'h', 'e', 'l', 'l', 'o'};

void through_kernels(const mp::kernel::layout_ptr& link)
{
    mp::kernel::transmitter transmitter(link, 0);
    std::vector wires(transmitter.antennas(), std::vector<cf>(transmitter.output_size()));
    std::vector<cf*> antennas;
    for (auto& wire : wires)
        antennas.push_back(wire.data());
    transmitter.process(hello, 0, antennas);

    mp::kernel::receiver receiver(link);
    for (std::size_t left = transmitter.output_size(); left > 0;) {
        const auto taken = receiver.push(antennas, left);
        for (auto& antenna : antennas)
            antenna += taken;
        left -= taken;
        if (left == 0)
            receiver.finish();
        while (receiver.next())
            if (const auto& got = receiver.frame().payloads[0]; got.crc_ok)
                std::cout << "kernels: "
                          << std::string(got.bytes.begin(), got.bytes.begin() + got.length) << '\n';
    }
}

struct printer : gr::block {
    printer() : block("printer", gr::io_signature::make(0, 0, 0), gr::io_signature::make(0, 0, 0))
    {
        message_port_register_in(pmt::mp("pdus"));
        set_msg_handler(pmt::mp("pdus"), [](const pmt::pmt_t& pdu) {
            const auto bytes = pmt::u8vector_elements(pmt::cdr(pdu));
            std::cout << "blocks: " << std::string(bytes.begin(), bytes.end()) << '\n';
        });
    }
};

void through_blocks(const mp::kernel::layout_ptr& link)
{
    const auto top = gr::make_top_block("hello");
    const auto transmitter = mp::transmitter::make(link);
    const auto receiver = mp::receiver::make(link);
    for (int antenna = 0; antenna < link->rx_antennas; ++antenna)
        top->connect(transmitter, antenna, receiver, antenna);
    top->msg_connect(receiver, "pdus", gnuradio::make_block_sptr<printer>(), "pdus");

    transmitter->_post(pmt::mp("pdus"),
                       pmt::cons(pmt::PMT_NIL, pmt::init_u8vector(hello.size(), hello)));
    transmitter->_post(pmt::mp("system"), pmt::cons(pmt::mp("done"), pmt::from_long(1)));
    top->run();
}

int main(int argc, char** argv)
try {
    const auto link = mp::kernel::load_layout(argc > 1 ? argv[1] : "link.layout");
    if (link->users() > 1 || link->rx_antennas != link->tx_antennas() || !link->data.symbols)
        throw std::invalid_argument("wires need a link such as the presets 1x1, 2x2 and 4x4");
    through_kernels(link);
    through_blocks(link);
} catch (const std::invalid_argument& error) {
    std::cerr << error.what() << '\n';
    return 2;
}
