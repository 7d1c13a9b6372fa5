#pragma once

#include <gnuradio/mimopilot/kernel/buffer.h>

#include <memory>
#include <numeric>

namespace gr::mimopilot::kernel {

enum class code_rate { half, two_thirds, three_quarters, none };
enum class estimator_kind { ls, lmmse };
enum class detector_kind { zf, lmmse, ml };

struct correlator_plan;

//! A stretch of the frame that sends one period twice, after a guard.
struct sync_probe {
    int offset = 0;         //!< First sample of the first period, from the frame's start
    std::vector<cf> period; //!< What is repeated
    int copies = 1;         //!< Antennas send it cyclically delayed by multiples of 1/copies
};

//! What the frame sync looks for. It begins at the frame's first sample.
struct sync_layout {
    int length = 0;
    int period = 0;
    double max_cfo = 0; //!< Subcarrier spacings, to either side
    std::vector<sync_probe> probes;
};

//! Known blocks, each with a guard: OFDM symbols or time-domain sequences.
struct training_layout {
    int block_len = 0;
    int guard_len = 0;
    std::vector<int> starts; //!< [block] first sample of the block with its guard
    std::vector<cf> blocks;  //!< [tx, block, sample] as sent, without guards
    double centre = 0;       //!< Mean time of their energy, in samples

    int count() const { return static_cast<int>(starts.size()); }
};

//! The OFDM symbols that carry the payload. A sounding link has none.
struct data_layout {
    int symbols = 0;
    int start = 0;               //!< First sample of the first symbol with its guard
    int data_tones = 0;          //!< For each symbol
    int pilot_tones = 0;         //!< For each symbol
    std::vector<int> data_bins;  //!< [symbol, data tone] FFT bins
    std::vector<int> pilot_bins; //!< [symbol, pilot tone] FFT bins
    std::vector<cf> pilots;      //!< [tx, symbol, pilot tone] as sent
    float amplitude = 0;         //!< RMS value of a data tone on one antenna
};

enum class cfo_method { refined, printed, adaptive };
enum class tracker_kind { smoothed, printed, none };

//! A link whose pilots and nulls hop inside the data symbols. It has no training blocks.
struct hopping_layout {
    int blocks = 0; //!< The first data symbols, which give CFO and channel; 0 on other links
    int nulls = 0;  //!< For each symbol
    std::vector<int> null_bins; //!< [block, null] FFT bins
    int revisit = 0;        //!< Symbols after which an antenna's pilots are back on the same tones
    int marker_symbols = 0; //!< The first symbols, whose pilots mark a frame with no preamble
    cfo_method method = cfo_method::refined;
    tracker_kind tracker = tracker_kind::smoothed;
};

struct coding_layout {
    int payload_bytes = 0;
    int bits_per_tone = 0;
    code_rate rate = code_rate::half;
    bool alamouti = false;
};

/*!
 * The tables of one link: all that a kernel knows of it. Python's `Link` makes and checks them.
 *
 * Arrays are flat and row-major. Bins are in FFT order, and transforms are unitary, so that on
 * a bin `received = Σ_tx csi · sent + noise`, with the noise power of one time sample.
 */
struct layout {
    int fft_len = 0;
    int cp_len = 0;
    bool zero_padded = false; //!< Guards are zeros after each block, not prefixes
    int taps = 0;
    int rx_antennas = 0;
    std::vector<int> user_antennas;
    std::vector<int> used_bins; //!< In order of frequency
    double sample_rate = 0;
    int frame_len = 0;

    std::vector<cf> preamble; //!< [tx, sample] as sent; may be empty
    sync_layout sync;
    training_layout training;
    data_layout data;
    hopping_layout hopping;
    coding_layout coding;
    estimator_kind estimator = estimator_kind::lmmse;
    std::shared_ptr<const correlator_plan> correlator; //!< Without one, the general correlator
    detector_kind detector = detector_kind::lmmse;
    int retries = 0; //!< How often a frame that fails its CRC is estimated again from its data

    bool hops() const { return hopping.blocks > 0; }
    int users() const { return static_cast<int>(user_antennas.size()); }
    int first_antenna(int user) const
    {
        return std::accumulate(user_antennas.begin(), user_antennas.begin() + user, 0);
    }
    int tx_antennas() const { return first_antenna(users()); }
    //! Data streams that a user sends at once.
    int streams(int user) const { return coding.alamouti ? 1 : user_antennas[user]; }
    int total_streams() const { return coding.alamouti ? users() : tx_antennas(); }
    int symbol_len() const { return fft_len + cp_len; }
    int preamble_len() const { return static_cast<int>(preamble.size()) / tx_antennas(); }
    //! Signed frequency of a bin, in subcarrier spacings.
    int frequency(int bin) const { return bin < (fft_len + 1) / 2 ? bin : bin - fft_len; }

    //! Length of the transform that turns a received training block into a product.
    int training_fft_len() const
    {
        return training.block_len + (zero_padded ? training.guard_len : 0);
    }
    //! What the deframer gives the channel estimator of one antenna.
    int training_values() const
    {
        return hops() ? hopping.blocks * (data.pilot_tones + hopping.nulls)
                      : training.count() * training_fft_len();
    }
    //! First sample of what is transformed, for a training block and for a data symbol.
    int training_window(int block) const
    {
        return training.starts[block] + (zero_padded ? 0 : training.guard_len);
    }
    int data_window(int symbol) const
    {
        return data.start + symbol * symbol_len() + (zero_padded ? 0 : cp_len);
    }
};

using layout_ptr = std::shared_ptr<const layout>;

} // namespace gr::mimopilot::kernel
