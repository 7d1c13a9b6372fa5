#pragma once

#include "fading.h"
#include "oscillator.h"
#include "recycling_queue.h"
#include "resampler.h"

namespace gr::mimopilot::kernel::simulation {

//! From one user's samples to what they add at the receive antennas.
class user_path
{
public:
    user_path(const channel_config& config, int user, random_stream stream);

    //! Samples for which a frame rings after its last input.
    int tail() const { return d_resampler.history() + d_config.taps - 1; }
    //! `time` is that of the frame's first sample.
    void begin_frame(std::int64_t frame, std::int64_t time);
    //! `in` holds all users' antennas, or none. `position` counts from the frame's start.
    void add_to(antenna_blocks& sum, std::span<const cf* const> in, std::size_t offset,
                std::int64_t position, int count);

    //! Writes this user's part of `taps` [rx, tx, tap].
    void true_taps(std::int64_t frame, std::int64_t time, std::span<cf> taps);
    double true_delay() const { return d_resampler.delay_at(d_config.reference); }

    oscillator phase_noise; //!< Before the taps
    oscillator carrier;     //!< After them, as the receiver's convention has it

private:
    //! A frame on its way. It has its own delay lines, so its tail keeps its taps.
    struct flight {
        antenna_blocks sent;
        antenna_blocks delayed;
        std::vector<cf> taps;      //!< At the last multiple of the fading's linear span
        std::vector<cf> next_taps; //!< At the next
        std::vector<cf> slopes;
        std::int64_t frame = 0;
        std::int64_t time = 0; //!< Of its first output
        std::int64_t position = 0;
        std::int64_t end = 0;
    };

    void transmit(antenna_blocks& sent, std::span<const cf* const> in, std::size_t offset,
                  std::int64_t position, int count);
    void propagate(flight& frame, int count);
    void move_taps(flight& frame, std::int64_t position);

    const channel_config& d_config;
    const channel_user& d_user;
    fading d_fading;
    resampler d_resampler;
    recycling_queue<flight> d_flights;
    antenna_blocks d_received;
    std::vector<cf> d_true_taps;
};

} // namespace gr::mimopilot::kernel::simulation
