#pragma once

#include <gnuradio/mimopilot/kernel/rx_frame.h>

namespace gr::mimopilot::kernel {

/*!
 * Drops cyclic prefixes, or folds zero-padded tails back, and transforms each block:
 * `samples` to `training` and `grid`.
 */
class MIMOPILOT_API deframer
{
public:
    explicit deframer(layout_ptr link);
    ~deframer();

    void process(rx_frame& frame);

private:
    struct state;
    std::unique_ptr<state> d_state;
};

} // namespace gr::mimopilot::kernel
