"""Ma's figures, and the claims of the text around them."""

from ..figure import Figure, Paper
from . import bit_errors, channel_errors, offsets, properties

PAPER = Paper(
    name="ma",
    citation='X. Ma, M.-K. Oh, G. B. Giannakis and D.-J. Park, "Hopping Pilots for Estimation of '
    'Frequency-Offset and Multiantenna Channels in MIMO-OFDM"',
    method="Blocks of N = 64 tones with a prefix of L = 15 carry uncoded QPSK, one null and four "
    "pilots for each antenna over HiperLAN/2 B. The SNR is that of a tone, over all transmit "
    "antennas. The pilots are spread over the band: side by side as in (6), the eight blocks of "
    "Example 2 would sound only half of it. Unless stated, the link is 2×2, the CFO is uniform in "
    '[0, π/2], and it is sought over the whole range in M = 64 blocks. "As printed" is (15); '
    '"refined" goes on to fit the pilots, and is this module\'s default. The NMSE of the CFO is '
    "its mean squared error over its mean square. Gaps between its curves are means from 15 dB up.",
    figures=[
        Figure("ma-3", "CFO error by the number of blocks", offsets.by_blocks),
        Figure("ma-4", "CFO error by the number of antennas", offsets.by_antennas),
        Figure(
            "ma-5",
            "CFO error beside Morelli and Mengali's, 1×1",
            offsets.against_baseline,
            "One pilot and one null in each of 64 blocks, against 128 samples in eight identical "
            "parts. The error is not normalised, as that alone would set the two offsets 31 dB "
            "apart. With one pilot a block, an offset can pass for a delay of the channel, so the "
            "refinement gains only at high SNR.",
        ),
        Figure(
            "ma-6",
            "Channel error with an estimated CFO",
            channel_errors.by_cfo_method,
            "LS unless stated. The paper's case is on the left. The lines of theory are (29) and "
            "(30) without their factor N, which comes from the paper's scaling of the transform.",
        ),
        Figure(
            "ma-7",
            "BER with and without phase estimation",
            bit_errors.multiplexed,
            "Zero forcing on two streams, with the channel from the first eight blocks. The "
            "refined receiver takes it from all 64, and smooths the phase.",
        ),
        Figure(
            "ma-8",
            "CFO error of a broadcast's stations",
            offsets.broadcast,
            "Each station has one antenna and an offset uniform in [−π/2, π/2]. Stations do not "
            "affect each other, so we simulate one at a time.",
        ),
        Figure(
            "ma-9",
            "BER of a broadcast's stations",
            bit_errors.broadcast,
            "The paper does not say how one antenna separates what two send. We use the Alamouti "
            "code, for which the pilots and nulls hop after every second block.",
        ),
        Figure(
            "ma-table-hops",
            "The tones of pilots and null, and what Sections III and V state of them",
            properties.stated_properties,
            "Two antennas with the pilots of (6) and (24). Ranges and shares are at 30 dB.",
        ),
    ],
    diagrams={
        "ma-1": "a diagram of the link",
        "ma-2": "a diagram of a block",
        "ma-table1": "the channel profile hiperlan2-b",
    },
)
