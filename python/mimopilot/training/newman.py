"""Minn-PAR's baseline of fixed low PAR."""

from ..settings import settings
from .band import Band
from .base import Training
from .fewest_symbols import FewestSymbols
from .phases import phased_tones, phases_setting


@settings
class Newman(FewestSymbols):
    """Newman's or Schroeder's phases on every tone, delayed cyclically for each antenna."""

    kind = "newman"

    phases: str = phases_setting()

    def build(self, band: Band) -> Training:
        return self.shifted(band, phased_tones(band, band.frequencies, self.phases))
