#pragma once

#include <gnuradio/mimopilot/api.h>
#include <gnuradio/mimopilot/kernel/layout.h>

#include <cstdint>

namespace gr::mimopilot::kernel {

//! The scalars that travel with a frame; between blocks, as one tag.
struct frame_info {
    std::int64_t start = 0; //!< Index of the frame's first sample in the stream
    double cfo = 0;         //!< Common to all users, in subcarrier spacings
    double noise = 0;       //!< Power per sample, from the sync field
    double gain = 1;        //!< Applied to the samples; 1 unless their scale would overflow
};

/*!
 * A user's rotation of one data symbol since the channel estimate: bin b is multiplied by
 * exp(j·(phase + slope·layout.frequency(b))).
 */
struct symbol_rotation {
    float phase = 0;
    float slope = 0;
};

//! What the phase tracker measures of one user.
struct user_drift {
    float cfo = 0;       //!< Beyond frame_info::cfo, in subcarrier spacings
    float clock_ppm = 0; //!< Positive when the transmitter's sample clock is the faster
    float phase = 0;     //!< Rotation of rx_frame::cir to the channel at the training's centre
};

struct decoded_payload {
    bool crc_ok = false;
    int sequence = 0;
    int length = 0;
    std::vector<std::uint8_t> bytes; //!< [payload_bytes] as decoded, also when the CRC failed
};

/*!
 * One received frame on its way through the stages. Each kernel reads what earlier ones wrote
 * and fills its own part, so nothing is allocated after construction.
 */
struct MIMOPILOT_API rx_frame {
    explicit rx_frame(const layout& link);
    //! Whether the buffers have the sizes that this link needs.
    bool fits(const layout& link) const;

    // Frame sync; the CFO estimator corrects them in place
    frame_info info;
    buffer<cf> samples; //!< [rx, sample]

    // Deframer
    //! [rx, block, training FFT bin]. If the link hops, an antenna's [block, pilot], [block, null].
    buffer<cf> training;
    buffer<cf> grid; //!< [rx, symbol, bin]

    // Channel estimator: the channel during the training, with info.cfo removed
    buffer<cf> cir; //!< [rx, tx, tap]

    // Phase tracker
    buffer<cf> csi;                    //!< [rx, tx, bin] transform of cir; zero on unused bins
    buffer<float> noise;               //!< [rx, bin] noise and interference power; above zero
    buffer<symbol_rotation> rotations; //!< [user, symbol]
    buffer<user_drift> drift;          //!< [user]

    // Detector
    buffer<cf> equalised;     //!< [stream, symbol, bin] unbiased, unit power on data bins
    buffer<std::int8_t> llrs; //!< [stream, symbol, bit, bin]; positive favours a zero
    buffer<float> evm;        //!< [user] RMS distance of `equalised` from the nearest point

    // Frame decoder
    std::vector<decoded_payload> payloads; //!< [user]; empty on a sounding link
};

} // namespace gr::mimopilot::kernel
