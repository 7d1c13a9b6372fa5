"""The four trainings that Minn-PN compares under carrier offset and phase noise."""

import attrs

from ..settings import setting, settings, values
from .band import Band
from .base import Training
from .fewest_symbols import FewestSymbols
from .phases import phased_tones
from .tone_sets import Cdm, Fdm


@settings
class MinnPn(FewestSymbols):
    """Equal tones, placed to bear phase noise: Minn-PN (34), and the trainings it is held to."""

    kind = "minn_pn"

    number: int = setting(
        values.integer(1, 4),
        1,
        doc="1: the design (34); 2: FDM on the fewest tones; 3: CDM on the fewest tones, and at "
        "least twice the taps; 4: as 1, with the antennas' delays as far apart as they go",
    )

    def build(self, band: Band) -> Training:
        if self.number in (2, 3):
            design = (Fdm if self.number == 2 else Cdm)(symbols=self.symbols, phases="flat")
            sparse = design.build_sparse(band, at_least=self.number - 1)
            return attrs.evolve(sparse, design=self.replace(symbols=sparse.count))
        flat = phased_tones(band, band.frequencies, "flat")
        return self.shifted(band, flat, spacing="auto" if self.number == 1 else "spread")
