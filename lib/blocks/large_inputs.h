#pragma once

#include "port.h"

#include <gnuradio/block.h>

namespace gr::mimopilot {

//! Samples that each antenna's buffer should hold. Every refill costs several thread switches.
inline int antenna_buffer_samples(int antennas)
{
    return antennas <= 4 ? 2 * buffer_items : buffer_items;
}

//! Makes the scheduler give large buffers to whichever blocks feed this one's antenna inputs.
class large_inputs : virtual public gr::block
{
public:
    //! Buffers are sized after this call, by the reader's rate: a low one earns large inputs.
    bool check_topology(int inputs, int) final
    {
        d_samples_per_call = antenna_buffer_samples(inputs) / 2;
        set_relative_rate(1, d_samples_per_call);
        return true;
    }

protected:
    //! Call from `start`: at the low rate the scheduler would keep short inputs from a sink.
    void restore_rate() { set_relative_rate(1, 1); }

    //! Half a buffer, so that the block upstream fills the other half meanwhile.
    int samples_per_call() const { return d_samples_per_call; }

private:
    int d_samples_per_call = 0;
};

} // namespace gr::mimopilot
