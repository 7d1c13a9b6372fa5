#pragma once

#include <gnuradio/mimopilot/kernel/channel_config.h>

#include <cstdint>
#include <memory>

namespace gr::mimopilot::kernel {

/*!
 * What one frame met, as of its sample `reference`. For each user, before noise:
 *
 *     out[rx, arrival + n] = exp(j·phase + 2πj·cfo·n/fft_len) · Σ taps[rx, tx, l] · in(n − l −
 * delay)
 */
struct channel_truth {
    std::int64_t frame = 0;
    std::int64_t arrival = 0;  //!< Index in the output of the frame's first sample
    double noise = 0;          //!< Power per sample, as a mean over antennas
    std::vector<cf> taps;      //!< [rx, tx, tap]
    std::vector<double> cfo;   //!< [user] subcarrier spacings
    std::vector<double> phase; //!< [user] radians, with the phase noise
    std::vector<double> delay; //!< [user] samples, with the drift of the clock
};

/*!
 * A seeded MIMO channel with the faults of both radios, one sample out for each sample in.
 *
 * The output never depends on how the input is cut. Input before the first `begin_frame` is
 * dropped. Not thread-safe. Throws std::invalid_argument for an inconsistent config.
 */
class MIMOPILOT_API channel
{
public:
    channel(channel_config config, std::uint64_t seed);
    ~channel();

    const channel_config& config() const;
    //! Samples by which the output lags; zero without a fractional delay or a clock offset.
    int latency() const;
    //! Zeros to feed after the last sample to bring out all of it, `latency` included.
    int tail() const;

    //! The next input sample is a frame's first. The frame before rings out on its own taps.
    void begin_frame();
    //! `in` is [tx antenna], or empty for silence; `out` is [rx antenna].
    void process(std::span<const cf* const> in, std::span<cf* const> out, std::size_t count);
    //! The oldest truth not yet taken. Only the last 64 are kept.
    bool next_truth(channel_truth& truth);

    //! Names the next frame and input sample, and restarts the phase noise from zero.
    void seek(std::int64_t frame, std::int64_t sample);

    void set_snr_db(double snr_db);
    //! One value for all users, or one for each.
    void set_cfo(const std::vector<double>& cfo);
    void set_linewidth_hz(const std::vector<double>& linewidth_hz);

private:
    struct state;
    std::unique_ptr<state> d_state;
};

} // namespace gr::mimopilot::kernel
