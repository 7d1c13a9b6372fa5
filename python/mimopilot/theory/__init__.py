"""Bounds and closed forms, for any training."""

from ..training.oscillators import Oscillators
from ..training.peaks import par_db
from ..training.profiles import PROFILE_NAMES, Profile, parse_profile, tap_powers
from . import as_printed, hopping_bounds
from .observation import Observation, observe
from .prediction import cramer_rao_cfo, cramer_rao_nmse, overhead, predicted_nmse

__all__ = [
    "PROFILE_NAMES",
    "Observation",
    "Oscillators",
    "Profile",
    "as_printed",
    "cramer_rao_cfo",
    "cramer_rao_nmse",
    "hopping_bounds",
    "observe",
    "overhead",
    "par_db",
    "parse_profile",
    "predicted_nmse",
    "tap_powers",
]
