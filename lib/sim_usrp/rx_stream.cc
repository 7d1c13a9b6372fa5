#include "rx_stream.h"

namespace gr::mimopilot::sim {
namespace {

using metadata_t = uhd::rx_metadata_t;
using command_t = uhd::stream_cmd_t;

constexpr int64_t for_ever = INT64_MAX;
//! With both gains in the middle of their ranges, a signal arrives 20 dB down.
constexpr double path_loss_db = most_tx_gain / 2 + most_rx_gain / 2 + 20;
//! Seconds until a file's first burst is heard; paced, the writer gets that much of a start.
constexpr double file_delay = 0.05;

} // namespace

rx_stream::rx_stream(std::shared_ptr<hardware> device, const uhd::stream_args_t& stream)
    : d_device(std::move(device)), d_channels(d_device->channels_of(stream, d_device->rx)),
      d_converter(stream), d_path(d_device->settings, d_channels.size()), d_gains(d_channels.size())
{
    const options& settings = d_device->settings;
    if (!settings.air_file.empty())
        d_file.emplace(settings.air_file, settings.frame_len());
    const std::lock_guard lock(d_device->mutex);
    d_device->add_stream(d_device->rx_streamed, d_channels.size(), d_device->tx_streamed);
    d_device->receiver = this;
    d_device->set_open(d_device->receiving, true);
}

rx_stream::~rx_stream()
{
    const std::lock_guard lock(d_device->mutex);
    if (d_device->receiver != this)
        return;
    d_device->receiver = nullptr;
    d_device->rx_streamed = 0;
    d_device->set_open(d_device->receiving, false);
}

void rx_stream::issue_stream_cmd(const command_t& command)
{
    const std::lock_guard lock(d_device->mutex);
    obey(command);
}

void rx_stream::obey(const command_t& command)
{
    hardware& device = *d_device;
    const int64_t now = device.now();
    d_streaming = command.stream_mode != command_t::STREAM_MODE_STOP_CONTINUOUS;
    if (d_streaming) {
        d_origin = command.stream_now ? now : device.sample_at(command.time_spec, d_channels[0]);
        d_position = d_origin;
        const bool endless = command.stream_mode == command_t::STREAM_MODE_START_CONTINUOUS;
        d_end = endless ? for_ever : d_origin + command.num_samps;
        d_late_command = d_origin < now;
        d_streaming = !d_late_command;
    }
    device.set_open(device.receiving, d_streaming);
    if (d_streaming)
        device.begin_streaming();
}

size_t rx_stream::recv(const buffs_type& buffers, size_t count, metadata_t& metadata,
                       double timeout, bool one_packet)
{
    metadata.reset();
    hardware& device = *d_device;
    std::unique_lock lock(device.mutex);
    if (std::exchange(d_late_command, false)) {
        metadata.error_code = metadata_t::ERROR_CODE_LATE_COMMAND;
        return 0;
    }
    if (d_streaming && !boards_agree()) {
        device.wait(lock, timeout, [] { return false; });
        metadata.error_code = metadata_t::ERROR_CODE_ALIGNMENT;
        return 0;
    }
    const int64_t wanted = one_packet ? std::min<int64_t>(count, packet_samples) : count;
    int64_t done = 0;
    while (done < wanted) {
        // Paced samples come in whole packets, so that the host is not woken for a few.
        const int64_t packet = device.settings.paced ? std::min(wanted - done, packet_samples) : 1;
        if (!device.wait(lock, timeout, [&] {
                return d_streaming && available() >= std::min(packet, d_end - d_position);
            }))
            break;
        if (const auto resume = overflow_ends()) {
            // The samples before a gap go first, and the next call reports it.
            if (done)
                break;
            metadata.error_code = metadata_t::ERROR_CODE_OVERFLOW;
            metadata.has_time_spec = true;
            metadata.time_spec = device.time_at(d_position, d_channels[0]);
            d_position = *resume;
            if (d_position >= d_end)
                obey(command_t::STREAM_MODE_STOP_CONTINUOUS);
            return 0;
        }
        if (done == 0) {
            metadata.has_time_spec = true;
            metadata.time_spec = device.time_at(d_position, d_channels[0]);
            metadata.start_of_burst = d_position == d_origin;
        }
        const int64_t run = std::min({wanted - done, available(), until_next_change()});
        convert(buffers, done, run, lock);
        done += run;
        if (d_position == d_end) {
            metadata.end_of_burst = true;
            obey(command_t::STREAM_MODE_STOP_CONTINUOUS);
            break;
        }
    }
    if (done == 0)
        metadata.error_code = metadata_t::ERROR_CODE_TIMEOUT;
    return done;
}

bool rx_stream::boards_agree() const
{
    return std::ranges::all_of(d_channels, [&](size_t channel) {
        return d_device->time_at(0, channel) == d_device->time_at(0, d_channels[0]);
    });
}

int64_t rx_stream::available()
{
    const hardware& device = *d_device;
    const bool paced = device.settings.paced;
    // Reception may have been ordered for a time still to come.
    const int64_t present = paced ? std::max(device.now(), d_position) : d_position;
    if (d_file)
        d_file->catch_up(paced ? present : present + propagation::most_samples,
                         present + device.sample_at(file_delay));
    const bool more_may_come = d_file ? !d_file->ended : device.transmitting;
    const int64_t known = paced ? device.now() : more_may_come ? source().known_until() : for_ever;
    return std::min(known, d_end) - d_position;
}

//! Where reception resumes, if samples are lost from the present position on.
std::optional<int64_t> rx_stream::overflow_ends() const
{
    const options& settings = d_device->settings;
    const int64_t now = d_device->now();
    if (settings.overflows.contains(d_position - d_origin))
        return d_position + settings.fault_samples;
    if (settings.paced && now - d_position > d_device->sample_at(settings.buffer_seconds))
        return now;
    return std::nullopt;
}

//! Samples until a frame begins, a timed command falls due or an overflow is injected.
int64_t rx_stream::until_next_change()
{
    int64_t count = propagation::most_samples;
    const auto stop_at = [&](int64_t sample) {
        count = sample > d_position ? std::min(count, sample - d_position) : count;
    };
    stop_at(source().next_frame(d_position + 1).value_or(0));
    const auto& overflows = d_device->settings.overflows;
    if (const auto next = overflows.upper_bound(d_position - d_origin); next != overflows.end())
        stop_at(d_origin + *next);
    for (size_t channel : d_channels) {
        const front_end& end = d_device->rx[channel];
        for (const auto* value : {&end.oscillator, &end.shift, &end.gain_db})
            stop_at(d_device->sample_at(value->change()));
    }
    return count;
}

void rx_stream::convert(const buffs_type& buffers, size_t first, int64_t count,
                        std::unique_lock<std::mutex>& lock)
{
    hardware& device = *d_device;
    const double time = (d_position + 0.5) / device.rate;
    for (size_t antenna = 0; antenna < d_channels.size(); ++antenna) {
        const double gain_db = device.rx[d_channels[antenna]].gain_db.at(time);
        d_gains[antenna] = std::pow(10, (device.settings.nominal_db + gain_db - path_loss_db) / 20);
    }
    d_path.take(source(), d_position, count, device.rx[d_channels[0]].carrier(time), device.rate);
    d_position += count;
    source().forget_before(d_position);
    device.clock.advance_to(d_position / device.rate);
    device.changed.notify_all();

    lock.unlock();
    d_path.process();
    for (size_t antenna = 0; antenna < d_channels.size(); ++antenna)
        d_converter.to_host(d_path.received(antenna), d_gains[antenna], buffers[antenna], first);
    lock.lock();
}

} // namespace gr::mimopilot::sim
