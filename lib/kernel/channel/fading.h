#pragma once

#include "random.h"

#include <gnuradio/mimopilot/kernel/channel_config.h>

namespace gr::mimopilot::kernel::simulation {

//! One user's taps [rx, user's antenna, tap]: replayed, drawn for each frame, or moving in time.
class fading
{
public:
    fading(const channel_config& config, int user, random_stream stream);

    int size() const { return d_config.rx_antennas * d_user.antennas * d_config.taps; }
    int first_antenna() const { return d_first_antenna; }
    //! Samples over which moving taps are as good as linear; zero if they stand still.
    int linear_span() const;
    void taps(std::int64_t frame, std::int64_t time, std::span<cf> out);

private:
    void draw_sinusoids();
    void sum_sinusoids(std::int64_t time, std::span<cf> out);

    const channel_config& d_config;
    const channel_user& d_user;
    int d_first_antenna = 0;
    random_stream d_stream;
    std::vector<float> d_amplitudes; //!< [tap]

    // [sinusoid, rx, antenna, tap]
    std::vector<std::uint64_t> d_frequencies;
    std::vector<std::uint64_t> d_phases;
    buffer<std::uint32_t> d_turns;
    buffer<float> d_re;
    buffer<float> d_im;
};

} // namespace gr::mimopilot::kernel::simulation
