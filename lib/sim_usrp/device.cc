// A UHD plug-in: the device that answers to type=mimopilot_sim.

#include "properties.h"
#include "rx_stream.h"
#include "tx_stream.h"

#include <uhd/device.hpp>
#include <uhd/utils/static.hpp>

namespace gr::mimopilot::sim {
namespace {

class device : public uhd::device
{
public:
    explicit device(const uhd::device_addr_t& arguments)
        : d_hardware(std::make_shared<hardware>(arguments))
    {
        _type = USRP;
        _tree = make_properties(d_hardware, arguments["serial"]);
    }

    uhd::rx_streamer::sptr get_rx_stream(const uhd::stream_args_t& stream) override
    {
        return std::make_shared<rx_stream>(d_hardware, stream);
    }

    uhd::tx_streamer::sptr get_tx_stream(const uhd::stream_args_t& stream) override
    {
        return std::make_shared<tx_stream>(d_hardware, stream);
    }

    bool recv_async_msg(uhd::async_metadata_t& event, double timeout) override
    {
        return d_hardware->next_event(event, timeout);
    }

private:
    std::shared_ptr<hardware> d_hardware;
};

//! UHD shares a device among all who find the same address, so the address has every argument.
uhd::device_addrs_t find(const uhd::device_addr_t& hint)
{
    uhd::device_addr_t found = hint;
    found["serial"] = hint.get("serial", "sim0");
    const bool exists = found["serial"] == "sim0" || found["serial"] == "sim1";
    if (hint.get("type", "") != "mimopilot_sim" || !exists)
        return {};
    return {found};
}

UHD_STATIC_BLOCK(register_mimopilot_sim)
{
    uhd::device::register_device(
        find, [](const uhd::device_addr_t& found) { return std::make_shared<device>(found); },
        uhd::device::USRP);
}

} // namespace
} // namespace gr::mimopilot::sim
