#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mimopilot/kernel/channel_config.h>

namespace gr::mimopilot {

/*!
 * The simulated channel: an input for each transmit antenna, an output for each receive antenna.
 *
 * A frame, with new taps, begins at a `frame` tag on any input, unless the last one began less
 * than `frame_len` samples before. Until there has been a tag, any sample that is not zero serves
 * as one. Each frame's kernel::channel_truth leaves the message port `truth` as a dictionary,
 * before the frame's last sample does. When an input ends, the channel's tail follows.
 */
class MIMOPILOT_API mimo_channel : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<mimo_channel>;

    static sptr make(const kernel::channel_config& config, std::uint64_t seed = 0);

    //! The setters may be called from any thread. Infinity turns the noise off.
    virtual void set_snr_db(double snr_db) = 0;
    //! One value for all users, or one for each.
    virtual void set_cfo(const std::vector<double>& cfo) = 0;
    virtual void set_linewidth_hz(const std::vector<double>& linewidth_hz) = 0;
};

} // namespace gr::mimopilot
