#pragma once

#include "converter.h"
#include "hardware.h"

namespace gr::mimopilot::sim {

/*!
 * Plays bursts into the air. As in a USRP, only the time of a packet that finds the transmitter
 * idle counts, and each event is reported for every channel. After an error it goes on with the
 * next packet, so each late packet is reported. Only a B210 heeds `underflow_policy=next_burst`.
 */
class tx_stream : public uhd::tx_streamer
{
public:
    tx_stream(std::shared_ptr<hardware> device, const uhd::stream_args_t& stream);
    ~tx_stream() override;

    size_t get_num_channels() const override { return d_channels.size(); }
    size_t get_max_num_samps() const override { return packet_samples; }
    size_t send(const buffs_type& buffers, size_t count, const uhd::tx_metadata_t& metadata,
                double timeout) override;
    bool recv_async_msg(uhd::async_metadata_t& event, double timeout) override
    {
        return d_device->next_event(event, timeout);
    }

private:
    void send_empty(const uhd::tx_metadata_t& metadata);
    int64_t send_packet(const buffs_type& buffers, size_t first, int64_t count,
                        std::optional<int64_t> due);
    void inject_faults();
    void start_playing(std::optional<int64_t> due);
    void fail(uhd::async_metadata_t::event_code_t code, int64_t sample);
    void end_burst();
    void emit(emission sent);
    void report(uhd::async_metadata_t::event_code_t code, int64_t sample);
    bool heard_here() const { return d_device->receiving && !d_device->air_out; }
    bool has_room() const;
    void close();

    std::shared_ptr<hardware> d_device;
    std::vector<size_t> d_channels;
    converter d_converter;
    bool d_error_drops_burst;

    std::optional<uhd::time_spec_t> d_announced; //!< by an empty start of burst
    bool d_open = true, d_in_burst = false, d_playing = false, d_dropping = false;
    int64_t d_head = 0; //!< where the next sample goes while playing
    int64_t d_bursts = 0, d_samples = 0, d_muted_until = 0;
};

} // namespace gr::mimopilot::sim
