#pragma once

#include "air.h"
#include "options.h"

#include <gnuradio/mimopilot/kernel/channel.h>

namespace gr::mimopilot::sim {

//! The channel model, between the air and `antennas` receive antennas.
class propagation
{
public:
    static constexpr int64_t most_samples = 8192;

    propagation(const options& settings, size_t antennas);

    //! Takes `count` samples from the air, within which only the first may begin a frame.
    void take(const air& sent, int64_t start, int64_t count, double frequency, double rate);
    //! Passes them through the channel. It is slow, and needs no lock.
    void process();
    std::span<const cf> received(size_t antenna) const
    {
        return {&d_received[antenna * most_samples], size_t(d_count)};
    }

private:
    kernel::channel d_channel;
    kernel::buffer<cf> d_sent, d_received;
    std::vector<const cf*> d_in;
    std::vector<cf*> d_out;
    int64_t d_count = 0;
};

} // namespace gr::mimopilot::sim
