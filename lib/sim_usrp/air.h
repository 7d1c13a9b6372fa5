#pragma once

#include <gnuradio/mimopilot/kernel/buffer.h>

#include <cstdint>
#include <deque>
#include <optional>

namespace gr::mimopilot::sim {

using kernel::cf;

//! A piece of a burst, as it leaves the connectors; the nominal gain leaves its scale as it is.
struct emission {
    int64_t start = 0; //!< sample of the world
    int64_t length = 0;
    double frequency = 0;
    std::vector<cf> samples{}; //!< [antenna, sample]; no antennas is silence

    int64_t end() const { return start + length; }
};

//! What has been sent and may yet be heard, in order of time.
class air
{
public:
    /*!
     * The channel draws its taps for each frame, and a device is not told where frames are. So
     * one begins at the first sound once the last has had its `frame_len` samples.
     */
    explicit air(int64_t frame_len) : d_frame_len(frame_len) {}

    void add(emission sent);
    void forget_before(int64_t sample);

    //! The sample up to which it is known what was sent.
    int64_t known_until() const { return d_known_until; }

    //! How many samples have yet to be sent at `now`.
    int64_t waiting(int64_t now) const;

    //! Fills [antenna, count] with what a receiver at `frequency` hears from `start` on.
    void listen(int64_t start, int64_t count, double frequency, double rate,
                std::span<cf> antennas) const;

    //! The first sample of the next frame, from `sample` on.
    std::optional<int64_t> next_frame(int64_t sample) const;

private:
    void find_frames(const emission& sent);

    int64_t d_frame_len, d_frame_end = 0;
    std::deque<int64_t> d_frame_starts;
    std::deque<emission> d_emissions;
    int64_t d_known_until = 0;
};

} // namespace gr::mimopilot::sim
