#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mimopilot/api.h>

namespace gr::mimopilot {

/*!
 * A block with a complex input for each receive antenna, which follows `rx_time` tags on the
 * first. A tag later than the samples since the last one account for marks a gap. Frames' `start`
 * counts lost samples too, and their `time` is the radio's.
 */
class MIMOPILOT_API antenna_input : virtual public gr::block
{
public:
    virtual std::uint64_t lost_samples() const = 0;
    virtual std::uint64_t gaps() const = 0;
};

} // namespace gr::mimopilot
