#pragma once

#include "converter.h"
#include "hardware.h"
#include "propagation.h"

namespace gr::mimopilot::sim {

//! Receives the air through the channel. An overflow is an empty packet and a jump in time.
class rx_stream : public uhd::rx_streamer
{
public:
    rx_stream(std::shared_ptr<hardware> device, const uhd::stream_args_t& stream);
    ~rx_stream() override;

    size_t get_num_channels() const override { return d_channels.size(); }
    size_t get_max_num_samps() const override { return packet_samples; }
    size_t recv(const buffs_type& buffers, size_t count, uhd::rx_metadata_t& metadata,
                double timeout, bool one_packet) override;
    void issue_stream_cmd(const uhd::stream_cmd_t& command) override;

    //! `issue_stream_cmd` for a caller that holds the hardware's mutex.
    void obey(const uhd::stream_cmd_t& command);

private:
    air& source() { return d_file ? d_file->heard : d_device->sent; }
    int64_t available();
    int64_t until_next_change();
    bool boards_agree() const;
    std::optional<int64_t> overflow_ends() const;
    void convert(const buffs_type& buffers, size_t first, int64_t count,
                 std::unique_lock<std::mutex>& lock);

    std::shared_ptr<hardware> d_device;
    std::vector<size_t> d_channels;
    converter d_converter;
    propagation d_path;
    std::optional<air_reader> d_file;
    std::vector<float> d_gains;

    bool d_streaming = false, d_late_command = false;
    int64_t d_origin = 0, d_position = 0, d_end = 0; //!< samples of the world
};

} // namespace gr::mimopilot::sim
