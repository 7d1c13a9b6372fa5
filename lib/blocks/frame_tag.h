#pragma once

#include "names.h"
#include "timed_frame.h"

namespace gr::mimopilot {

//! The entries that say where a frame lies: `start`, and `time` if it is known.
inline dictionary placed(const timed_frame& frame)
{
    dictionary place;
    place.add(names().start, pmt::from_long(frame.info.start));
    if (frame.time)
        place.add(names().time, pmt::from_double(*frame.time));
    return place;
}

//! The value of the `frame_info` tag.
inline pmt::pmt_t info_tag(const timed_frame& frame)
{
    dictionary tag = placed(frame);
    tag.add(names().cfo, pmt::from_double(frame.info.cfo));
    tag.add(names().noise, pmt::from_double(frame.info.noise));
    tag.add(names().gain, pmt::from_double(frame.info.gain));
    return tag.value;
}

//! What the tag lacks keeps its default, so that frames from elsewhere need no tag at all.
inline void read_info_tag(const pmt::pmt_t& tag, std::int64_t default_start, timed_frame& frame)
{
    const auto real = [&](const pmt::pmt_t& key) -> std::optional<double> {
        const pmt::pmt_t value = entry(tag, key);
        return pmt::is_real(value) ? std::optional(pmt::to_double(value)) : std::nullopt;
    };
    const kernel::frame_info defaults;
    const pmt::pmt_t start = entry(tag, names().start);
    frame.info.start = pmt::is_integer(start) ? pmt::to_long(start) : default_start;
    frame.info.cfo = real(names().cfo).value_or(defaults.cfo);
    frame.info.noise = real(names().noise).value_or(defaults.noise);
    frame.info.gain = real(names().gain).value_or(defaults.gain);
    frame.time = real(names().time);
}

} // namespace gr::mimopilot
