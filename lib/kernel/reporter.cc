#include <gnuradio/mimopilot/kernel/reporter.h>

#include "kernel/estimation/csi_transform.h"

#include <cmath>

namespace gr::mimopilot::kernel {
namespace {

//! Mean power of a sample that one antenna sends, over the whole frame.
double sent_power(const layout& link, int antenna)
{
    using vector_math::energy;
    const auto& training = link.training;
    const auto with_prefix = [&](double body, double guard) {
        return link.zero_padded ? 1 : (body + guard) / body;
    };
    const auto& data = link.data;
    const double tones = double(data.symbols) * data.data_tones * data.amplitude * data.amplitude +
                         energy(row(data.pilots, antenna, data.pilot_bins.size()));
    const double blocks =
        energy(row(training.blocks, antenna, training.count() * training.block_len));
    return (energy(row(link.preamble, antenna, link.preamble_len())) +
            blocks * with_prefix(training.block_len, training.guard_len) +
            tones * with_prefix(link.fft_len, link.cp_len)) /
           link.frame_len;
}

} // namespace

struct reporter::state {
    explicit state(layout_ptr tables) : link(std::move(tables)), to_csi(*link)
    {
        const std::size_t responses = link->rx_antennas * link->tx_antennas();
        report.cfo = report.clock_ppm = report.evm = std::vector<double>(link->users());
        report.cir.resize(responses * link->taps);
        report.csi.resize(responses * link->fft_len);
        for (int antenna = 0; antenna < link->tx_antennas(); ++antenna)
            powers.push_back(sent_power(*link, antenna));
    }

    //! Turns each response back from the training's centre to the frame's first sample.
    void refer_to_start(const rx_frame& frame)
    {
        for (int user = 0; user < link->users(); ++user) {
            const auto& drift = frame.drift[user];
            const cf turn =
                phasor(drift.phase - two_pi * drift.cfo * link->training.centre / link->fft_len);
            const std::size_t count = link->user_antennas[user] * link->taps;
            for (int rx = 0; rx < link->rx_antennas; ++rx) {
                const std::size_t first =
                    (rx * link->tx_antennas() + link->first_antenna(user)) * link->taps;
                vector_math::scale({&frame.cir[first], count}, turn, {&report.cir[first], count});
            }
        }
    }

    void measure_snr(const rx_frame& frame)
    {
        double signal = 0, noise = 0;
        for (int rx = 0; rx < link->rx_antennas; ++rx) {
            for (int tx = 0; tx < std::ssize(powers); ++tx)
                signal += powers[tx] * vector_math::energy(
                                           row(report.csi, rx * powers.size() + tx, link->fft_len));
            float own = 0;
            for (const int bin : link->used_bins)
                own += frame.noise[rx * link->fft_len + bin];
            noise += own;
        }
        report.snr_db = 10 * std::log10(std::max(signal / noise, 1e-10));
        report.noise = noise / (link->rx_antennas * link->used_bins.size());
    }

    layout_ptr link;
    csi_transform to_csi;
    std::vector<double> powers; //!< [tx]
    frame_report report;
};

reporter::reporter(layout_ptr link) : d_state(std::make_unique<state>(std::move(link))) {}

reporter::~reporter() = default;

const frame_report& reporter::measure(const rx_frame& frame)
{
    auto& s = *d_state;
    auto& report = s.report;
    report.start = frame.info.start;
    for (int user = 0; user < s.link->users(); ++user) {
        report.cfo[user] = frame.info.cfo + frame.drift[user].cfo;
        report.clock_ppm[user] = frame.drift[user].clock_ppm;
        report.evm[user] = frame.evm[user];
    }
    s.refer_to_start(frame);
    s.to_csi(report.cir, report.csi);
    s.measure_snr(frame);
    if (const double gain = frame.info.gain; gain != 1) {
        vector_math::scale(report.cir, 1 / gain, report.cir);
        vector_math::scale(report.csi, 1 / gain, report.csi);
        report.noise /= gain * gain;
    }
    return report;
}

} // namespace gr::mimopilot::kernel
