#pragma once

// The 16-bit converters, between the host's buffers and the analogue side.

#include "air.h"

#include <uhd/exception.hpp>
#include <uhd/stream.hpp>

#include <cmath>

namespace gr::mimopilot::sim {

class converter
{
public:
    explicit converter(const uhd::stream_args_t& stream) : d_floats(stream.cpu_format == "fc32")
    {
        if (!d_floats && stream.cpu_format != "sc16")
            throw uhd::value_error("the simulated USRP streams fc32 or sc16, not " +
                                   stream.cpu_format);
    }

    void to_analogue(const void* host, size_t first, float gain, std::span<cf> analogue) const
    {
        float* out = reinterpret_cast<float*>(analogue.data());
        const size_t count = 2 * analogue.size();
        const float step = gain / full_scale;
        if (d_floats)
            std::transform(static_cast<const float*>(host) + 2 * first,
                           static_cast<const float*>(host) + 2 * first + count, out,
                           [=](float value) { return step * quantised(value); });
        else
            std::transform(static_cast<const int16_t*>(host) + 2 * first,
                           static_cast<const int16_t*>(host) + 2 * first + count, out,
                           [=](int16_t value) { return step * value; });
    }

    void to_host(std::span<const cf> analogue, float gain, void* host, size_t first) const
    {
        const std::span in(reinterpret_cast<const float*>(analogue.data()), 2 * analogue.size());
        if (d_floats)
            std::ranges::transform(in, static_cast<float*>(host) + 2 * first, [=](float value) {
                return quantised(gain * value) * (1 / full_scale);
            });
        else
            std::ranges::transform(in, static_cast<int16_t*>(host) + 2 * first,
                                   [=](float value) { return quantised(gain * value); });
    }

private:
    static constexpr float full_scale = 32767;

    static int quantised(float value)
    {
        // In this order the limits also turn NaN into a number.
        const float scaled = std::min(full_scale, std::max(-full_scale, value * full_scale));
        return static_cast<int>(scaled + std::copysign(0.5f, scaled));
    }

    bool d_floats;
};

} // namespace gr::mimopilot::sim
