#pragma once

#include <gnuradio/mimopilot/api.h>
#include <gnuradio/mimopilot/kernel/buffer.h>

#include <limits>
#include <string>

namespace gr::mimopilot::kernel {

inline constexpr double lowest_snr_db = -200;

//! A mixer's faults: x becomes x + image·conj(x) + dc.
struct mixer_config {
    cf image = 0;
    cf dc = 0;
};

//! One transmitter. Its antennas share an oscillator and a sample clock.
struct channel_user {
    int antennas = 1;
    double gain = 1;         //!< Of the amplitude
    double cfo = 0;          //!< Subcarrier spacings
    double linewidth_hz = 0; //!< Two-sided, of transmitter and receiver together
    double doppler_hz = 0;   //!< Zero draws new taps for each frame
    double delay = 0;        //!< Samples; not negative
    double clock_ppm = 0;    //!< Positive when this clock is faster than the receiver's
    double saturation = std::numeric_limits<double>::infinity(); //!< Largest magnitude sent
    mixer_config mixer;
};

//! A carrier with phase noise, equally strong at every receive antenna.
struct interferer_config {
    double power = 0;
    double tone = 0; //!< Subcarrier spacings from the centre
    double linewidth_hz = 0;
};

//! All that the channel kernel knows. Python's `simulation.config_text` writes one.
struct channel_config {
    int fft_len = 64;
    double sample_rate = 1e6;
    int frame_len = 1;
    int reference = 0;      //!< The sample of a frame at which its truth is taken
    int longest_burst = 0;  //!< A clock offset stretches this many samples from a frame's start
    double occupancy = 0.8; //!< The part of the band in which delays must be accurate

    std::vector<channel_user> users{{}};
    int rx_antennas = 1;

    int taps = 1;
    std::vector<double> tap_powers; //!< [tap] of Rayleigh fading; empty with `replayed`
    std::vector<cf> replayed;       //!< [turn, rx, tx, tap]; frame k has turn k modulo their number

    double signal_power = 1; //!< Mean at one receive antenna, which `snr_db` refers to
    double snr_db = std::numeric_limits<double>::infinity();
    std::vector<double> noise_scale{1}; //!< [rx] each antenna's noise power over their mean
    double rx_linewidth_share = 0.5;    //!< The receiver's part of the smallest linewidth
    mixer_config rx_mixer;
    interferer_config interferer;

    int tx_antennas() const
    {
        int total = 0;
        for (const auto& user : users)
            total += user.antennas;
        return total;
    }
};

//! These throw std::invalid_argument for what the kernel cannot run.
MIMOPILOT_API void check(const channel_user& user);
MIMOPILOT_API void check(const channel_config& config);

//! Reads the text that Python's `simulation.config_text` writes. Throws std::invalid_argument.
MIMOPILOT_API channel_config parse_channel_config(const std::string& text);

} // namespace gr::mimopilot::kernel
