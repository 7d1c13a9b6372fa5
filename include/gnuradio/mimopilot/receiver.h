#pragma once

#include <gnuradio/mimopilot/antenna_input.h>
#include <gnuradio/mimopilot/kernel/layout.h>

namespace gr::mimopilot {

/*!
 * Antennas in. Message outputs `pdus` (payloads that passed the CRC) and `frames` (measurements of
 * every frame); optional outputs `csi` [rx, tx, bin] and `symbols` [stream, symbol, data tone].
 * A backlog of frames is shared among `threads` threads; 0 chooses by the number of cores.
 */
class MIMOPILOT_API receiver : public antenna_input
{
public:
    using sptr = std::shared_ptr<receiver>;
    static sptr make(kernel::layout_ptr link, int threads = 0);
};

} // namespace gr::mimopilot
