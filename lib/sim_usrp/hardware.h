#pragma once

#include "air.h"
#include "air_file.h"
#include "clocks.h"
#include "options.h"

#include <uhd/stream.hpp>

#include <condition_variable>
#include <functional>
#include <mutex>

namespace gr::mimopilot::sim {

class rx_stream;

constexpr int64_t packet_samples = 2040;
constexpr double widest_filter = 56e6;

//! One channel in one direction. The carrier is the oscillator plus the digital shift.
struct front_end {
    timed<double> oscillator{0}, shift{0}, gain_db{0};
    double bandwidth = widest_filter;
    bool chosen = true; //!< by the subdevice specification

    double carrier(double time) const { return oscillator.at(time) + shift.at(time); }
};

/*!
 * What the property tree and the two streams share, all of it under `mutex`. Samples are counted
 * in the world's time, at one rate for every channel.
 *
 * When not paced, the world's clock stands once streaming has begun, and moves as samples do. The
 * receiver then waits for an open transmitter and the transmitter for an open receiver, so that
 * nothing is ever late or lost.
 */
struct hardware {
    explicit hardware(const uhd::device_addr_t& arguments);

    int64_t now() const { return sample_at(clock.now()); }
    int64_t sample_at(double time) const { return std::llround(time * rate); }
    int64_t sample_at(const uhd::time_spec_t& time, size_t channel) const;
    uhd::time_spec_t time_at(int64_t sample, size_t channel) const;

    //! The index in `ends` of each of the stream's channels.
    std::vector<size_t> channels_of(const uhd::stream_args_t& stream,
                                    const std::vector<front_end>& ends) const;

    void set_rate(double new_rate);

    //! Sets `transmitting` or `receiving`.
    void set_open(bool& stream, bool open);
    //! The first samples or the first stream command. It lasts until both streams have stopped.
    void begin_streaming();
    //! What a B210 does when a stream of `channels` opens beside the `other` direction's.
    void add_stream(size_t& own, size_t channels, size_t other);

    //! Waits for `ready`, which the passing of time may also bring about.
    bool wait(std::unique_lock<std::mutex>& lock, double timeout,
              const std::function<bool()>& ready);

    //! When paced, the host hears of it no sooner than at `sample`.
    void report(uhd::async_metadata_t event, int64_t sample);
    bool next_event(uhd::async_metadata_t& event, double timeout);

    const options settings;
    std::mutex mutex;
    std::condition_variable changed;

    world_clock clock;
    std::vector<board_clock> boards;
    double rate;
    std::vector<front_end> tx, rx;

    air sent;
    std::optional<air_writer> air_out;
    bool transmitting = false, receiving = false;
    size_t tx_streamed = 0, rx_streamed = 0; //!< channels
    rx_stream* receiver = nullptr;           //!< the newest

private:
    int64_t ticks_ahead(size_t channel) const;

    bool d_streaming = false;
    std::deque<std::pair<uhd::async_metadata_t, int64_t>> d_events;
    std::condition_variable d_event_added;
};

} // namespace gr::mimopilot::sim
