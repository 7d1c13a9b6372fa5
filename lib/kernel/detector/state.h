#pragma once

#include <gnuradio/mimopilot/kernel/rx_frame.h>

namespace gr::mimopilot::kernel {

//! The sizes that the innermost loops run over.
struct detector_shape {
    int rx, streams, users;

    bool operator==(const detector_shape&) const = default;
};

//! The tables and scratch memory that the detector's passes share.
struct detector_state {
    //! Tones are worked on side by side, at most this many at once.
    static constexpr int max_lanes = 16;

    explicit detector_state(layout_ptr link);

    layout_ptr link;
    detector_shape shape;
    std::size_t stride;            //!< fft_len, padded to whole vectors
    std::vector<int> first_stream; //!< [user + 1]
    buffer<float> frequency;       //!< [padded bin]
    buffer<std::uint8_t> is_data;  //!< [symbol, padded bin]
    buffer<float> sinr;            //!< [stream, symbol, padded bin]; zero where nothing is known
    buffer<float> total_sinr;      //!< [stream] summed over the frame
    buffer<float> scratch;

    //! Data tones of one stream in a frame.
    float tones() const { return static_cast<float>(link->data.data_bins.size()); }
};

//! ZF or LMMSE. Fills frame.equalised, state.sinr and state.total_sinr.
void equalise(detector_state& state, rx_frame& frame);

//! Fills frame.llrs and frame.evm from what `equalise` gave.
void demap(const detector_state& state, rx_frame& frame);

//! Replaces frame.llrs of two multiplexed streams by those of a joint search.
void search_jointly(detector_state& state, rx_frame& frame);

} // namespace gr::mimopilot::kernel
