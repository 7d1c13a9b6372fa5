"""The Golay paper's figures and tables."""

from functools import partial

from ..figure import Figure, Paper
from . import errors, sequences

PAPER = Paper(
    name="golay",
    citation='"MIMO ISI Channel Estimation Using Uncorrelated Golay Complementary Sets of '
    'Polyphase Sequences"',
    method="All sequences are those that a link with the training `golay_set` sends. ZP is zero "
    "padding and CP a cyclic prefix. The SNR is the training's, ρs.",
    figures=[
        Figure("golay-1", "Correlations of two uncorrelated sets, N = 16", sequences.correlations),
        Figure(
            "golay-9",
            "Optimal and equal training powers for LMMSE",
            errors.power_allocation,
            "The channel is that of Table IV, with 16 training samples and the powers of (18).",
        ),
        Figure(
            "golay-10",
            "Error of BLUE and LMMSE with zero padding, 8×8",
            partial(errors.estimators, "zp"),
            "Our copy lacks the captions of Figs 10 and 11. We take one to be of each guard.",
        ),
        Figure(
            "golay-11",
            "Error of BLUE and LMMSE with a cyclic prefix, 8×8",
            partial(errors.estimators, "cp"),
        ),
        Figure(
            "golay-table1",
            "Sequences of eight antennas",
            sequences.assignment,
            "Each block that is sent is looked up among the shifts of ±u, ±v, ±ŭ and ±v̆.",
        ),
        Figure("golay-table2", "Example with zero padding", partial(sequences.example, "zp")),
        Figure("golay-table3", "Example with a cyclic prefix", partial(sequences.example, "cp")),
        Figure("golay-table4", "Tap powers of the 2×3 channel", errors.channel_powers),
        Figure(
            "golay-table-costs",
            "Peaks and operation counts of Sections VII and VIII",
            sequences.costs,
            "The paper has these in its text. The counts are its formulas, evaluated; they do "
            "not describe this module's estimator.",
        ),
    ],
    diagrams={f"golay-{number}": "a diagram of a frame" for number in (2, 3, 4)}
    | {f"golay-{number}": "a block diagram of an estimator" for number in (5, 6, 7, 8)},
)
