#pragma once

#include <gnuradio/mimopilot/kernel/channel_config.h>
#include <uhd/types/device_addr.hpp>

#include <cstdint>
#include <optional>
#include <set>
#include <string>

namespace gr::mimopilot::sim {

constexpr double most_tx_gain = 90, most_rx_gain = 76;

//! The device arguments. The constructor throws uhd::value_error for one that it cannot use.
struct options {
    explicit options(const uhd::device_addr_t& arguments);

    //! Zero without a channel, as cables know no frames.
    int frame_len() const { return channel ? channel->frame_len : 0; }

    bool like_b210; //!< in the quirks that set-up must allow for
    int boards;
    int channels;        //!< on each board, in each direction
    double master_clock; //!< Hz; sample rates are whole fractions of it
    bool paced;
    double buffer_seconds; //!< how far the host may lead or lag when paced
    std::string air_file;  //!< see air_file.h; empty to hear our own transmitter

    std::optional<kernel::channel_config> channel; //!< from a file; without it, plain cables
    uint64_t seed;
    double nominal_db; //!< the transmit gain, less back-off, at which the channel's SNR holds

    std::set<int64_t> overflows;  //!< counted in samples since reception began
    std::set<int64_t> underflows; //!< counted in samples sent
    std::set<int64_t> late;       //!< counted in bursts sent
    int64_t fault_samples;        //!< what an overflow or an underflow loses
    std::string missing;          //!< "ref", "lo", "pps" or empty
};

} // namespace gr::mimopilot::sim
