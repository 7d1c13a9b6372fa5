// Compiled once for each vector target.
#if defined(MIMOPILOT_DETECTOR_WHITENED) == defined(HWY_TARGET_TOGGLE)
#ifdef MIMOPILOT_DETECTOR_WHITENED
#undef MIMOPILOT_DETECTOR_WHITENED
#else
#define MIMOPILOT_DETECTOR_WHITENED
#endif

#include "algebra-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mimopilot::kernel::HWY_NAMESPACE::detection {

//! One vector of bins of a frame, scaled so that each antenna's noise and each stream have power 1.
class whitened_tones
{
public:
    HWY_INLINE whitened_tones(const layout& link, int rx, const rx_frame& frame, arena& memory)
        : d_frame(frame), d_rx(rx), d_tx(link.tx_antennas()), d_bins(link.fft_len),
          d_symbols(link.data.symbols), d_amplitude(link.data.amplitude),
          d_gain(memory.take<real>(d_rx)), d_channel(memory.take<complex>(d_tx * d_rx))
    {
    }

    HWY_INLINE void move_to(int bin)
    {
        // Past 80 dB of SNR, single precision could not tell a singular channel from a good one.
        const real least_noise = all(1e-8f);
        d_bin = bin;
        for (int r = 0; r < d_rx; ++r) {
            real power = all(0);
            for (int t = 0; t < d_tx; ++t) {
                complex& h = d_channel[t * d_rx + r];
                h = load(&d_frame.csi[(r * d_tx + t) * d_bins + bin]) * all(d_amplitude);
                h = only(hn::IsFinite(norm(h)), h);
                power += norm(h);
            }
            const real given = hn::LoadU(tones, &d_frame.noise[r * d_bins + bin]);
            const real noise = hn::MulAdd(power, least_noise, given);
            const mask alive = hn::And(hn::And(power > all(0), noise > all(0)),
                                       hn::And(given >= all(0), hn::IsFinite(noise)));
            d_gain[r] = hn::IfThenElseZero(alive, all(1) / hn::Sqrt(noise));
            for (int t = 0; t < d_tx; ++t)
                d_channel[t * d_rx + r] = only(alive, d_channel[t * d_rx + r] * d_gain[r]);
        }
    }

    //! [tx, rx], from a transmit antenna on.
    HWY_INLINE const complex* channel(int tx) const { return d_channel + tx * d_rx; }

    HWY_INLINE complex received(int rx, int symbol) const
    {
        const complex y = load(&d_frame.grid[(rx * d_symbols + symbol) * d_bins + d_bin]);
        return only(d_gain[rx] > all(0), y * d_gain[rx]);
    }

private:
    const rx_frame& d_frame;
    const int d_rx, d_tx;
    const std::size_t d_bins, d_symbols;
    const float d_amplitude;
    real* const d_gain;
    complex* const d_channel;
    int d_bin = 0;
};

} // namespace gr::mimopilot::kernel::HWY_NAMESPACE::detection
HWY_AFTER_NAMESPACE();

#endif
