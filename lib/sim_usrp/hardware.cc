#include "hardware.h"

#include <uhd/exception.hpp>

#include <thread>

namespace gr::mimopilot::sim {
namespace {

constexpr size_t most_events = 1 << 16;
constexpr std::chrono::milliseconds poll_interval(2);

} // namespace

hardware::hardware(const uhd::device_addr_t& arguments)
    : settings(arguments), rate(settings.master_clock / 200),
      tx(settings.boards * settings.channels), rx(tx), sent(settings.frame_len())
{
    // Boards are switched on one after another, and disagree until a pulse sets their times.
    for (int board = 0; board < settings.boards; ++board)
        boards.push_back({timed(uhd::time_spec_t(0.37 * board))});
    if (!settings.air_file.empty())
        air_out.emplace(settings.air_file);
}

int64_t hardware::ticks_ahead(size_t channel) const
{
    return boards[channel / settings.channels].offset.at(clock.now()).to_ticks(rate);
}

int64_t hardware::sample_at(const uhd::time_spec_t& time, size_t channel) const
{
    return time.to_ticks(rate) - ticks_ahead(channel);
}

uhd::time_spec_t hardware::time_at(int64_t sample, size_t channel) const
{
    return uhd::time_spec_t::from_ticks(sample + ticks_ahead(channel), rate);
}

std::vector<size_t> hardware::channels_of(const uhd::stream_args_t& stream,
                                          const std::vector<front_end>& ends) const
{
    std::vector<size_t> chosen;
    for (size_t index = 0; index < ends.size(); ++index)
        if (ends[index].chosen)
            chosen.push_back(index);
    auto channels = stream.channels.empty() ? std::vector<size_t>{0} : stream.channels;
    for (size_t& channel : channels) {
        if (channel >= chosen.size())
            throw uhd::index_error("the simulated USRP has no channel " + std::to_string(channel));
        channel = chosen[channel];
    }
    return channels;
}

void hardware::set_rate(double new_rate)
{
    if (new_rate == rate)
        return;
    if (d_streaming)
        throw uhd::runtime_error("the simulated USRP cannot change its rate while it streams");
    rate = new_rate;
    sent = air(settings.frame_len());
}

void hardware::set_open(bool& stream, bool open)
{
    stream = open;
    d_streaming &= transmitting || receiving;
    clock.hold(!settings.paced && d_streaming);
    changed.notify_all();
}

void hardware::begin_streaming()
{
    d_streaming = true;
    clock.hold(!settings.paced);
}

void hardware::add_stream(size_t& own, size_t channels, size_t other)
{
    if (settings.like_b210 && channels + other == 3)
        throw uhd::runtime_error("two channels in one direction need two in the other");
    if (settings.like_b210 && channels == 2 && other < 2) {
        // It halves its master clock, so the ticks counted so far stand for twice the time.
        const double now = clock.now();
        auto& offset = boards[0].offset;
        offset.set(offset.at(now) + offset.at(now) + now, now, now);
        // A new master clock also sets the analogue filters afresh.
        for (auto* ends : {&tx, &rx})
            for (front_end& end : *ends)
                end.bandwidth = widest_filter;
    }
    own = channels;
}

bool hardware::wait(std::unique_lock<std::mutex>& lock, double timeout,
                    const std::function<bool()>& ready)
{
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::duration<double>(timeout);
    while (!ready()) {
        if (std::chrono::steady_clock::now() >= deadline)
            return false;
        changed.wait_for(lock, poll_interval);
    }
    return true;
}

void hardware::report(uhd::async_metadata_t event, int64_t sample)
{
    if (d_events.size() == most_events)
        d_events.pop_front();
    d_events.emplace_back(event, sample);
    d_event_added.notify_one();
}

bool hardware::next_event(uhd::async_metadata_t& event, double timeout)
{
    std::unique_lock lock(mutex);
    if (!d_event_added.wait_for(lock, std::chrono::duration<double>(timeout),
                                [&] { return !d_events.empty(); }))
        return false;
    const auto is_due = [&] { return !settings.paced || d_events.front().second <= now(); };
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::duration<double>(timeout);
    // Events come in their thousands, so this sleeps through the wake-ups that samples cause.
    for (; !d_events.empty() && !is_due(); lock.lock()) {
        if (std::chrono::steady_clock::now() >= deadline)
            return false;
        lock.unlock();
        std::this_thread::sleep_for(poll_interval);
    }
    if (d_events.empty())
        return false;
    event = d_events.front().first;
    d_events.pop_front();
    return true;
}

} // namespace gr::mimopilot::sim
