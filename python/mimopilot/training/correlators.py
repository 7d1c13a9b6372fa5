"""The ways to form Sᴴr, the first step of every channel estimate, and the choice among them."""

from collections.abc import Callable

from .base import Training
from .golay_set import GolaySet
from .structure import Structure, alamouti_structure, golay_structure, shift_structure


def _golay_spectra(training: Training) -> Structure | None:
    return alamouti_structure(training) if isinstance(training.design, GolaySet) else None


_FINDERS: dict[str, Callable[[Training], Structure | None]] = {
    "general": lambda _: Structure(),
    "direct": lambda _: Structure(),
    "one_fft": shift_structure,
    "alamouti": alamouti_structure,
    "golay_fft": _golay_spectra,
    "golay_recursion": golay_structure,
    "golay_egc_fgc": golay_structure,
    "golay_fgc": golay_structure,
}
CORRELATORS = tuple(_FINDERS)

# The correlators that work in time are never the cheapest here: the deframer has already
# transformed the blocks, and going back costs as much as all of golay_fft.
_CHEAPEST_FIRST = ("one_fft", "golay_fft", "alamouti")


def _find(training: Training, name: str) -> Structure | None:
    has_blocks = training.count and not training.is_embedded
    return _FINDERS[name](training) if has_blocks or name == "general" else None


def applicable_correlators(training: Training) -> list[str]:
    return [name for name in CORRELATORS if _find(training, name)]


def _cheapest(training: Training) -> tuple[str, Structure]:
    for name in _CHEAPEST_FIRST:
        structure = _find(training, name)
        # The general correlator takes one transform for each antenna.
        if structure and len(structure.code) * structure.parts <= training.band.antennas:
            return name, structure
    return "general", Structure()


def choose_correlator(training: Training, name: str = "auto") -> tuple[str, Structure]:
    """The named correlator, or the cheapest that applies, with the structure that it needs."""
    if name == "auto":
        return _cheapest(training)
    if structure := _find(training, name):
        return name, structure
    raise ValueError(
        f"{name} does not fit this {training.kind} training with guard {training.band.guard}; "
        f"use auto, or one of {', '.join(applicable_correlators(training))}"
    )
