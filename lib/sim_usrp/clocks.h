#pragma once

#include <uhd/types/time_spec.hpp>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <optional>

namespace gr::mimopilot::sim {

/*!
 * Seconds in the simulated world, whose whole seconds are the pulses of the PPS. It follows the
 * host's clock, except while it is held: then only `advance_to` moves it.
 */
class world_clock
{
public:
    double now() const { return d_held ? d_mark : d_mark + seconds(host::now() - d_marked); }

    void hold(bool held)
    {
        d_mark = now();
        d_marked = host::now();
        d_held = held;
    }

    void advance_to(double time)
    {
        if (d_held)
            d_mark = std::max(d_mark, time);
    }

private:
    using host = std::chrono::steady_clock;
    static double seconds(std::chrono::duration<double> span) { return span.count(); }

    // The pulses start on the host's whole seconds, as those of a GPS receiver would.
    double d_mark = std::fmod(seconds(std::chrono::system_clock::now().time_since_epoch()), 1.0);
    host::time_point d_marked = host::now();
    bool d_held = false;
};

//! A value that a timed command changes at a given time of the world.
template <typename T>
class timed
{
public:
    explicit timed(T value) : d_before(value), d_after(value) {}

    T at(double time) const { return time < d_change ? d_before : d_after; }
    double change() const { return d_change; }

    void set(T value, double now, double when)
    {
        d_before = at(now);
        d_after = value;
        d_change = std::max(now, when);
    }

private:
    T d_before, d_after;
    double d_change = -1;
};

//! One motherboard's idea of the time.
struct board_clock {
    timed<uhd::time_spec_t> offset;       //!< its time minus the world's
    std::optional<double> command_time{}; //!< of the world
};

} // namespace gr::mimopilot::sim
