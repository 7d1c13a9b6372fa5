#include "tx_stream.h"

namespace gr::mimopilot::sim {
namespace {

using event_t = uhd::async_metadata_t;
constexpr int64_t free_running_buffer = 1 << 16;
constexpr int64_t end_of_burst = INT64_MAX;

} // namespace

tx_stream::tx_stream(std::shared_ptr<hardware> device, const uhd::stream_args_t& stream)
    : d_device(std::move(device)), d_channels(d_device->channels_of(stream, d_device->tx)),
      d_converter(stream),
      d_error_drops_burst(d_device->settings.like_b210 &&
                          stream.args.get("underflow_policy", "") == "next_burst")
{
    const std::lock_guard lock(d_device->mutex);
    d_device->add_stream(d_device->tx_streamed, d_channels.size(), d_device->rx_streamed);
    d_device->set_open(d_device->transmitting, true);
}

tx_stream::~tx_stream()
{
    const std::lock_guard lock(d_device->mutex);
    d_device->tx_streamed = 0;
    if (d_open)
        close();
}

size_t tx_stream::send(const buffs_type& buffers, size_t count, const uhd::tx_metadata_t& metadata,
                       double timeout)
{
    std::unique_lock lock(d_device->mutex);
    d_open = true;
    d_device->set_open(d_device->transmitting, true);
    if (count == 0) {
        send_empty(metadata);
        return 0;
    }
    d_device->begin_streaming();
    const auto time = metadata.has_time_spec ? metadata.time_spec : d_announced;
    size_t done = 0;
    while (done < count && d_device->wait(lock, timeout, [&] { return has_room(); })) {
        std::optional<int64_t> due;
        if (time)
            due = d_device->sample_at(*time, d_channels[0]) + done;
        done += send_packet(buffers, done, std::min<int64_t>(count - done, packet_samples), due);
        d_announced.reset();
    }
    if (done == count && metadata.end_of_burst)
        end_burst();
    return done;
}

void tx_stream::send_empty(const uhd::tx_metadata_t& metadata)
{
    if (metadata.start_of_burst && metadata.has_time_spec)
        d_announced = metadata.time_spec;
    // This is all that a device sees of usrp_sink stopping.
    if (metadata.end_of_burst) {
        end_burst();
        close();
    }
}

bool tx_stream::has_room() const
{
    const options& settings = d_device->settings;
    const int64_t waiting = d_device->sent.waiting(d_device->now());
    if (settings.paced)
        return waiting < settings.buffer_seconds * d_device->rate;
    return !heard_here() || waiting < free_running_buffer;
}

//! Takes samples up to the next injected fault, and returns how many.
int64_t tx_stream::send_packet(const buffs_type& buffers, size_t first, int64_t count,
                               std::optional<int64_t> due)
{
    const options& settings = d_device->settings;
    if (d_playing && d_head < d_device->now())
        fail(event_t::EVENT_CODE_UNDERFLOW, d_head);
    if (!d_playing && !d_dropping)
        start_playing(due);
    if (d_samples < d_muted_until && due && !d_error_drops_burst)
        report(event_t::EVENT_CODE_TIME_ERROR, d_head);
    inject_faults();
    if (const auto next = settings.underflows.upper_bound(d_samples);
        next != settings.underflows.end())
        count = std::min(count, *next - d_samples);
    const bool muted = d_samples < d_muted_until;
    if (muted)
        count = std::min(count, d_muted_until - d_samples);

    const double time = (d_head + 0.5) / d_device->rate;
    emission sent{d_head, count, d_device->tx[d_channels[0]].carrier(time)};
    if (d_playing && !muted) {
        sent.samples.resize(d_channels.size() * count);
        for (size_t antenna = 0; antenna < d_channels.size(); ++antenna) {
            const double gain_db =
                d_device->tx[d_channels[antenna]].gain_db.at(time) - settings.nominal_db;
            d_converter.to_analogue(buffers[antenna], first, std::pow(10, gain_db / 20),
                                    kernel::row(sent.samples, antenna, count));
        }
    }
    if (d_playing) {
        emit(std::move(sent));
        d_head += count;
    }
    d_samples += count;
    return count;
}

//! They silence samples and leave the stream in its place, so that what they cost is known.
void tx_stream::inject_faults()
{
    const options& settings = d_device->settings;
    if (!std::exchange(d_in_burst, true) && settings.late.contains(d_bursts++) && d_playing) {
        report(event_t::EVENT_CODE_TIME_ERROR, d_head);
        d_muted_until = end_of_burst;
    }
    if (d_playing && settings.underflows.contains(d_samples) && d_muted_until != end_of_burst) {
        report(event_t::EVENT_CODE_UNDERFLOW, d_head);
        d_muted_until = d_error_drops_burst ? end_of_burst : d_samples + settings.fault_samples;
    }
}

void tx_stream::start_playing(std::optional<int64_t> due)
{
    const int64_t earliest = std::max(d_device->now(), d_device->sent.known_until());
    if (due && *due < earliest)
        return fail(event_t::EVENT_CODE_TIME_ERROR, earliest);
    d_head = due.value_or(earliest);
    d_playing = true;
}

void tx_stream::fail(event_t::event_code_t code, int64_t sample)
{
    report(code, sample);
    d_playing = false;
    d_dropping = d_error_drops_burst;
}

void tx_stream::end_burst()
{
    if (std::exchange(d_muted_until, 0) < d_samples && d_playing)
        report(event_t::EVENT_CODE_BURST_ACK, d_head);
    d_in_burst = d_playing = d_dropping = false;
    d_announced.reset();
}

void tx_stream::emit(emission sent)
{
    hardware& device = *d_device;
    if (device.air_out)
        device.air_out->write(sent);
    if (!heard_here())
        device.clock.advance_to(sent.end() / device.rate);
    device.sent.add(std::move(sent));
    const bool may_lag = heard_here() && device.settings.paced;
    const double lag = may_lag ? 2 * device.settings.buffer_seconds : 0;
    device.sent.forget_before(device.sample_at(device.clock.now() - lag));
    device.changed.notify_all();
}

void tx_stream::report(event_t::event_code_t code, int64_t sample)
{
    const auto time = d_device->time_at(sample, d_channels[0]);
    for (size_t antenna = 0; antenna < d_channels.size(); ++antenna)
        d_device->report({antenna, true, time, code, {}}, sample);
}

void tx_stream::close()
{
    if (d_device->air_out)
        d_device->air_out->write({d_head});
    d_open = false;
    d_device->set_open(d_device->transmitting, false);
}

} // namespace gr::mimopilot::sim
