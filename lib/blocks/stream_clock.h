#pragma once

#include <pmt/pmt.h>

#include <cmath>
#include <optional>

namespace gr::mimopilot {

//! The value of an `rx_time` tag. One double cannot tell samples apart at today's Unix time.
struct radio_time {
    double seconds;
    double fraction;

    //! Nothing if the value is not a tuple of whole seconds and a fraction.
    static std::optional<radio_time> from(const pmt::pmt_t& value)
    {
        if (!pmt::is_tuple(value) || pmt::length(value) != 2)
            return std::nullopt;
        const pmt::pmt_t whole = pmt::tuple_ref(value, 0), part = pmt::tuple_ref(value, 1);
        if (!(pmt::is_uint64(whole) || pmt::is_integer(whole)) || !pmt::is_real(part) ||
            !std::isfinite(pmt::to_double(part)))
            return std::nullopt;
        return radio_time{pmt::is_uint64(whole) ? double(pmt::to_uint64(whole))
                                                : double(pmt::to_long(whole)),
                          pmt::to_double(part)};
    }
};

//! Ties sample indices to the radio's time.
class stream_clock
{
public:
    explicit stream_clock(double rate) : d_rate(rate) {}

    void set_rate(double rate) { d_rate = rate; }

    void set(std::int64_t index, radio_time time)
    {
        d_index = index;
        d_time = time;
    }

    //! Samples that are missing if the one at `index` was taken at `time`.
    std::int64_t lost_before(std::int64_t index, radio_time time) const
    {
        if (!d_time)
            return 0;
        const double elapsed = time.seconds - d_time->seconds + (time.fraction - d_time->fraction);
        const double lost = std::round(elapsed * d_rate) - double(index - d_index);
        // A step backwards, or one of years, is a clock being set.
        constexpr double year = 365 * 86400.0;
        return lost > 0 && lost < year * d_rate && lost < 0x1p53 ? std::int64_t(lost) : 0;
    }

    std::optional<double> time_of(std::int64_t index) const
    {
        if (!d_time)
            return std::nullopt;
        return d_time->seconds + (d_time->fraction + double(index - d_index) / d_rate);
    }

private:
    double d_rate;
    std::int64_t d_index = 0;
    std::optional<radio_time> d_time;
};

} // namespace gr::mimopilot
