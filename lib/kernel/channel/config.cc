#include <gnuradio/mimopilot/kernel/channel_config.h>

#include "kernel/number_table.h"

#include <cmath>
#include <stdexcept>

namespace gr::mimopilot::kernel {
namespace {

constexpr int format_version = 1;

void require(bool condition, const std::string& problem)
{
    if (!condition)
        throw std::invalid_argument("channel config: " + problem);
}

channel_user read_user(const number_table& read, std::size_t user)
{
    return {.antennas = read.count("antennas", user),
            .gain = read.real("gain", user),
            .cfo = read.real("cfo", user),
            .linewidth_hz = read.real("linewidth_hz", user),
            .doppler_hz = read.real("doppler_hz", user),
            .delay = read.real("delay", user),
            .clock_ppm = read.real("clock_ppm", user),
            .saturation = read.real("saturation", user),
            .mixer = {read.complex("tx_image", user), read.complex("tx_dc", user)}};
}

} // namespace

void check(const channel_user& user)
{
    require(user.antennas > 0, "a user needs an antenna");
    require(std::isfinite(user.cfo), "cfo must be finite");
    require(user.linewidth_hz >= 0 && user.linewidth_hz <= 1e12, "linewidth_hz must be 0 to 1e12");
    require(user.doppler_hz >= 0 && user.doppler_hz <= 1e12, "doppler_hz must be 0 to 1e12");
    require(user.delay >= 0 && user.delay <= 1e6, "delay must be 0 to 1e6");
    require(std::abs(user.clock_ppm) <= 1000, "clock_ppm must be within 1000");
}

void check(const channel_config& config)
{
    require(config.fft_len > 0 && config.frame_len > 0 && config.sample_rate > 0 &&
                config.rx_antennas > 0 && config.taps > 0 && config.occupancy > 0,
            "fft_len, frame_len, sample_rate, rx_antennas, taps and occupancy must be positive");
    require(config.reference >= 0 && config.reference < config.frame_len,
            "reference must lie in the frame");
    require(config.longest_burst >= 0, "longest_burst must not be negative");
    require(!config.users.empty(), "there must be a user");
    for (const auto& user : config.users) {
        check(user);
        require(user.doppler_hz == 0 || config.replayed.empty(), "doppler_hz needs tap_powers");
    }
    const auto turn = std::size_t(config.rx_antennas) * config.tx_antennas() * config.taps;
    require(config.replayed.empty() ? std::ssize(config.tap_powers) == config.taps
                                    : config.replayed.size() % turn == 0,
            "give tap_powers [tap] or replayed [turn, rx, tx, tap]");
    require(std::ssize(config.noise_scale) == config.rx_antennas,
            "noise_scale needs a value for each receive antenna");
    require(config.snr_db >= lowest_snr_db, "snr_db must be at least -200");
    require(config.rx_linewidth_share >= 0 && config.rx_linewidth_share <= 1,
            "rx_linewidth_share must be 0 to 1");
}

channel_config parse_channel_config(const std::string& text)
{
    const number_table read(text, "channel config");
    require(read.count("channel_config") == format_version, "it is from another release");
    channel_config config{.fft_len = read.count("fft_len"),
                          .sample_rate = read.real("sample_rate"),
                          .frame_len = read.count("frame_len"),
                          .reference = read.count("reference"),
                          .longest_burst = read.count("longest_burst"),
                          .occupancy = read.real("occupancy"),
                          .users = {},
                          .rx_antennas = read.count("rx_antennas"),
                          .taps = read.count("taps"),
                          .tap_powers = read.all("tap_powers"),
                          .replayed = read.complexes("replayed"),
                          .signal_power = read.real("signal_power"),
                          .snr_db = read.real("snr_db"),
                          .noise_scale = read.all("noise_scale"),
                          .rx_linewidth_share = read.real("rx_linewidth_share"),
                          .rx_mixer = {read.complex("rx_image"), read.complex("rx_dc")},
                          .interferer = {read.real("interferer_power"),
                                         read.real("interferer_tone"),
                                         read.real("interferer_linewidth_hz")}};
    for (std::size_t user = 0; user < read.all("antennas").size(); ++user)
        config.users.push_back(read_user(read, user));
    check(config);
    return config;
}

} // namespace gr::mimopilot::kernel
