"""Our design: the least predicted error under a limit on the peak-to-average ratio."""

import hashlib
import itertools
import json
import math
from typing import Any

import numpy as np

from ..arrays import ComplexArray
from ..settings import SettingError, Settings, plain, setting, settings, values
from .band import Band
from .base import Training
from .oscillators import Oscillators
from .par_cost import ParProblem, base_on_bins
from .par_published import ParLimited
from .par_search import optimised_base
from .placement import place

LOWEST_PAR_DB = 1.0
"""Below this, only a spectrum too uneven to measure a channel with keeps the limit."""
_LIMIT_STEP_DB = 0.5
_DECIMALS = 7
_REDESIGN = "delete `stored` to design afresh, or use kind custom for samples of your own"


def _digest(value: Any) -> str:
    # The prefix keeps YAML from reading a digest such as 12e3… as a number.
    return "sha-" + hashlib.sha256(json.dumps(plain(value)).encode()).hexdigest()[:16]


def _checksum(made_for: str, samples: ComplexArray) -> str:
    # Adding zero turns −0, which not every file format keeps, into 0.
    return _digest([made_for, samples.view(float) + 0.0])


@settings
class StoredBase(Settings):
    """A result of the search, which another machine or release might not repeat bit for bit."""

    made_for: str = setting(values.text, doc="A digest of the settings that it was designed for")
    checksum: str = setting(values.text, doc="A digest of made_for and the samples")
    samples: ComplexArray = setting(
        values.complex_array, doc="The base symbol on the used tones, in order of frequency"
    )


@settings
class ParOptimised(ParLimited):
    """Minimises the predicted error for a PAR limit, CFO, phase noise, profile and used tones."""

    kind = "par_optimised"

    linewidth: float = setting(
        values.number(0, 10),
        0,
        doc="The phase noise it is made for: two-sided 3 dB width in subcarrier spacings",
    )
    stored: StoredBase | None = setting(
        values.optional(StoredBase.from_dict),
        None,
        doc="Filled in with the result, which is used for as long as what it depends on stays",
    )

    @property
    def oscillators(self) -> Oscillators:
        return Oscillators(cfo=self.cfo, linewidth=self.linewidth)

    def build(self, band: Band) -> Training:
        problem = self.problem(band)
        made_for = self._made_for(problem)
        stored = self.stored
        if stored and stored.checksum != _checksum(stored.made_for, stored.samples):
            raise SettingError("stored", f"has changed since it was designed; {_REDESIGN}")
        if stored is None or stored.made_for != made_for:
            samples = np.round(self._search(problem), _DECIMALS)
            checksum = _checksum(made_for, samples)
            stored = StoredBase(made_for=made_for, checksum=checksum, samples=samples)
        return self.replace(stored=stored).shifted(band, base_on_bins(band, stored.samples))

    def _made_for(self, problem: ParProblem) -> str:
        band, placement = problem.band, place(problem.band, problem.symbols)
        link = [band.fft_len, band.cp_len, band.guard, band.tones, band.taps, problem.symbols]
        aims = [self.max_par_db, self.cfo, self.linewidth, self.snr_db, self.power_db, self.profile]
        return _digest([link, placement.delays, placement.columns, aims])

    def _search(self, problem: ParProblem) -> ComplexArray:
        if self.max_par_db >= LOWEST_PAR_DB:
            base = optimised_base(problem, self.max_par_db)
            if base is not None:
                return base
        above = (math.floor(self.max_par_db / _LIMIT_STEP_DB) + 1) * _LIMIT_STEP_DB
        limits = itertools.count(max(above, LOWEST_PAR_DB), _LIMIT_STEP_DB)
        raise self.unreachable(
            next(limit for limit in limits if optimised_base(problem, limit) is not None)
        )
