"""Minn-PAR's figures."""

from functools import partial

from ..figure import Figure, Paper
from .designs import by_design
from .structures import by_structure
from .system import METHOD

_DESIGN_CASES = ((1, 10), (4, 10), (8, 10), (4, 0), (4, 20))

PAPER = Paper(
    name="minn-par",
    citation='H. Minn and N. Al-Dhahir, "PAR-Constrained Training Signal Designs for MIMO OFDM '
    'Channel Estimation in the Presence of Frequency Offsets"',
    method=f"{METHOD} The paper names no delay profile, so this one is that of minn-pn; nor does "
    "it give the SNR of Figs 1 to 3, where we take 10 dB. v is the CFO in subcarrier spacings, and "
    "is 0.1 where a claim names none. PAR is that of the worst antenna, at 16× oversampling. Each "
    "design is the step of its algorithm with the least NMSE within the limit; the paper allows "
    "that for FD, and we do it for TD too. Figs 4 to 8 also show this module's `par_optimised`. "
    "Their gains leave out the limit of 18.1 dB, at which both designs are the impulse.",
    figures=[
        *(
            Figure(
                f"minn-par-{number}",
                f"FD design by pilot structure, N_Tx = {antennas}",
                partial(by_structure, antennas),
            )
            for number, antennas in enumerate((1, 4, 8), 1)
        ),
        *(
            Figure(
                f"minn-par-{number}",
                f"FD and TD designs, N_Tx = {antennas}, SNR {snr_db} dB",
                partial(by_design, antennas, snr_db),
            )
            for number, (antennas, snr_db) in enumerate(_DESIGN_CASES, 4)
        ),
    ],
)
