#pragma once

#include "kernel/hopping/hop_matcher.h"
#include "kernel/hopping/prefix_timer.h"
#include "kernel/sync/frame_locator.h"

namespace gr::mimopilot::kernel::hopping {

/*!
 * Looks for the start of a frame with no preamble, in one stretch of the stream: symbol timing
 * from the prefixes, then the hop position, and then the place of the taps from the pilots.
 */
class frame_finder
{
public:
    explicit frame_finder(const layout& link);

    //! Finds a frame that starts up to `stride()` after `origin`, or a little more. With
    //! `only_at`, no carrier offset far from that one is tried.
    std::optional<located_frame> find(const sample_window& samples, std::int64_t origin,
                                      std::optional<double> only_at);
    int stride() const { return d_stride * d_link.symbol_len(); }
    //! The samples that are read from `origin` on. No frame that is found ends before them.
    int length() const { return (d_symbols + 1) * d_link.symbol_len(); }

private:
    double typical_size(const sample_window& samples, std::int64_t first);
    std::optional<symbol_timing> time_symbols(const sample_window& samples, std::int64_t first,
                                              float gain);
    void transform(const sample_window& samples, std::int64_t first, float gain, double fraction);
    std::optional<hop_matcher::position> match(double fraction, std::optional<double> only_at);
    void load_pilots(const hop_matcher::position& found);
    int best_delay();

    const layout& d_link;
    int d_stride, d_symbols; //!< In symbols
    int d_lead;              //!< Taps before the median path, unless the pilots say otherwise
    prefix_timer d_timer;
    hop_matcher d_matcher;
    pilot_fit d_fit;
    fft d_transform;
    buffer<cf> d_shared; //!< One antenna's part of the stretch that any such frame covers
    buffer<cf> d_run, d_spectra, d_pilots;
    std::vector<cf> d_dc; //!< [rx]
    std::vector<float> d_sizes;
    double d_last_offset = 0;
};

} // namespace gr::mimopilot::kernel::hopping
