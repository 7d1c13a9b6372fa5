"""A new training design: shifts of a maximal-length sequence, as in classic channel sounders.

MIMOPILOT_DESIGNS=examples/m_sequence.py mimopilot design --compare m_sequence,chu
"""

import numpy as np
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.settings import SettingError, setting, settings, values
from gnuradio.mimopilot.training import Band, Design, Training
from scipy.signal import max_len_seq


@settings
class MSequence(Design):
    """Shifts of a maximal-length binary sequence."""

    kind = "m_sequence"

    bits: int = setting(values.integer(2, 16), 7, doc="The sequence has 2^bits - 1 samples")

    def build(self, band: Band) -> Training:
        needed = (band.antennas * band.taps).bit_length()
        if self.bits < needed:
            raise SettingError("bits", f"{self.bits} is too few for all antennas; use {needed}")
        sequence = 1.0 - 2 * max_len_seq(self.bits)[0]
        blocks = np.array([[np.roll(sequence, tx * band.taps)] for tx in range(band.antennas)])
        return Training(design=self, band=band, blocks=blocks, guard_len=band.cp_len)


mp.training.register(MSequence)
