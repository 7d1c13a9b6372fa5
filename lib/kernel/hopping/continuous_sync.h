#pragma once

#include "kernel/hopping/frame_finder.h"

#include <gnuradio/mimopilot/kernel/rx_frame.h>

namespace gr::mimopilot::kernel::hopping {

/*!
 * The frame sync of a hopping link without a preamble, with the methods of `frame_sync`.
 *
 * Frames may follow each other with any gap or none, and the stream may begin anywhere.
 */
class continuous_sync
{
public:
    explicit continuous_sync(layout_ptr link);

    std::size_t push(std::span<const cf* const> antennas, std::size_t count);
    bool next(rx_frame& frame);
    void finish();
    void skip(std::int64_t lost);

private:
    void search();

    layout_ptr d_link;
    frame_finder d_finder;
    int d_margin; //!< How far a frame may reach past either end of the stream
    sample_window d_samples;
    std::int64_t d_begin = 0, d_end = 0; //!< Of the unbroken run of samples pushed
    std::int64_t d_origin = 0;           //!< Of the next stretch to search
    bool d_finished = false;
    std::optional<located_frame> d_last; //!< The latest frame found
    bool d_is_pending = false;           //!< It waits for its last sample
};

} // namespace gr::mimopilot::kernel::hopping
