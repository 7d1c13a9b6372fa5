"""Chi's figures and Table III."""

from functools import partial

from ..figure import Figure, Paper
from . import bit_errors, clipping, drift

PAPER = Paper(
    name="chi",
    citation="Y. Chi, A. Gomaa, N. Al-Dhahir and A. R. Calderbank, "
    '"Training Signal Design and Tradeoffs for Spectrally-Efficient Multi-User MIMO-OFDM Systems"',
    method="Two users of two Alamouti antennas send QPSK with the rate-1/2 code to two antennas, "
    "on all 64 tones. The channel has 8 Rayleigh taps, LS estimates 16, and detection is LMMSE. "
    "The SNR is a user's Eb/N0, without the prefix. The paper gives no frame length, interleaver "
    "or decoder; we send eight data symbols through this module's interleaver and soft Viterbi "
    "decoder. The antennas are shifted by a delay, and not by the advance that (13) prints: see "
    "chi-3. CFO and phase noise act on the training alone, as they do in the paper's formulas; "
    "the data meet the channel of the training's first sample. On the data they would add an "
    "error that depends on the frame length. Coded errors at high SNR are too rare to compare, so "
    "Figs 4, 6 and 7 also show the same link, at the same noise, without its code.",
    figures=[
        Figure("chi-2", "BER with one and two training symbols", bit_errors.by_training),
        Figure(
            "chi-3",
            "Channel error from residual CFO",
            drift.cfo_term,
            "Two users of one antenna, one training symbol and no noise. Each user's offset is "
            "uniform within ±α_max.",
        ),
        Figure("chi-4", "BER with residual CFO", bit_errors.with_cfo),
        Figure(
            "chi-5",
            "Channel error from phase noise",
            drift.phase_noise_term,
            "As chi-3, with steps of variance σ²pn at each end. The lines include the edge effect "
            "of the prefix, which (49) leaves out.",
        ),
        Figure("chi-6", "BER with phase noise", bit_errors.with_phase_noise),
        Figure(
            "chi-7",
            "A peak-limited channel",
            clipping.peak_limited,
            "α_max = 0.01, σ²pn = 10⁻⁵ and an SNR of 26 dB. In each frame, the magnitudes of "
            "training and data are limited to ΔP below the flat sequence's received peak.",
        ),
        Figure(
            "chi-8", "One channel and its estimates, mild drift", partial(drift.one_channel, False)
        ),
        Figure(
            "chi-9", "One channel and its estimates, strong drift", partial(drift.one_channel, True)
        ),
        Figure("chi-table3", "PAPR of the three sequences", clipping.peaks),
    ],
    diagrams={
        "chi-1": "a diagram of the uplink",
        "chi-table1": "a list of symbols",
        "chi-table2": "the definition of the training kind alamouti",
    },
)
