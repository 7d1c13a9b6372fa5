#pragma once

#include "kernel/sync/repetition_table.h"
#include "kernel/sync/sample_window.h"

#include <gnuradio/mimopilot/kernel/layout.h>

#include <optional>

namespace gr::mimopilot::kernel {

//! A place where the stream repeats as a sync field does.
struct sync_candidate {
    std::int64_t index; //!< Near the field's first sample
    repetition repeat;  //!< Summed over antennas
    double rms;         //!< Of one antenna's samples, without DC
};

/*!
 * The cheap first stage of the frame sync, which sees every sample: peaks of the correlation
 * between the stream and itself one period later, in steps of a block.
 */
class repeat_detector
{
public:
    explicit repeat_detector(const layout& link);

    void restart_at(std::int64_t index);
    //! Reads the samples from `index` on once more, as they have changed.
    void rewind_to(std::int64_t index);
    //! The next candidate that the samples before `end` decide.
    std::optional<sync_candidate> scan(const sample_window& samples, std::int64_t end);
    //! Data that is alike on all antennas repeats by chance more often than noise does.
    void expect_data_until(std::int64_t index) { d_data_end = index; }

    //! No later candidate lies before this.
    std::int64_t earliest() const { return d_peak ? d_peak->index : d_next; }
    //! How far past a candidate the scan reads before it gives it out.
    int lookahead() const { return (2 * d_blocks_per_window + 1) * d_block.pairs + d_block.period; }

private:
    bool refill(const sample_window& samples, std::int64_t end);
    sync_candidate candidate_here();

    repetition_window d_block;
    int d_blocks_per_window;
    double d_threshold_in_noise; //!< On the squared coefficient
    double d_threshold_in_data;

    repetition_table d_table;
    std::vector<repetition> d_antennas; //!< Of one window
    const double* d_scores = nullptr;
    std::size_t d_first = 0; //!< The block at d_next
    std::size_t d_filled = 0;
    std::int64_t d_next = 0;
    std::int64_t d_data_end = 0;
    std::optional<sync_candidate> d_peak;
};

} // namespace gr::mimopilot::kernel
