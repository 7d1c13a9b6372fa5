"""The kinds of training, by name."""

from collections.abc import Mapping
from typing import Any

from ..settings import under, values
from .alamouti import Alamouti
from .base import Design, Training
from .custom import Custom
from .golay_set import GolaySet
from .hopping import Hopping
from .impulse import Impulse
from .lambda_shift import LambdaShift
from .minn_pn import MinnPn
from .newman import Newman
from .par_optimised import ParOptimised
from .par_published import ParFd, ParTd
from .perfect import Chu, Frank
from .random_bpsk import RandomBpsk
from .tone_sets import Cdm, Fdm
from .zcz import Zcz

KINDS: dict[str, type[Design]] = {}


def register(design: type[Design]) -> type[Design]:
    """Make a design usable as `training: {kind: ...}` everywhere. Works as a decorator."""
    kind = getattr(design, "kind", None)
    if not (isinstance(design, type) and issubclass(design, Design) and isinstance(kind, str)):
        raise TypeError('register takes a subclass of Design that sets kind = "its_name"')
    # A notebook may run its own definition again, but stored links rely on what ours mean.
    if kind in KINDS and KINDS[kind].__module__.startswith(f"{__package__}."):
        raise ValueError(f"kind {kind} is built in; choose another name")
    KINDS[kind] = design
    return design


register(LambdaShift)
register(Alamouti)
register(GolaySet)
register(Impulse)
register(Chu)
register(Frank)
register(Zcz)
register(RandomBpsk)
register(Fdm)
register(Cdm)
register(Newman)
register(MinnPn)
register(ParFd)
register(ParTd)
register(ParOptimised)
register(Hopping)
register(Custom)


def parse_design(given: Any) -> Design:
    """A design from `{"kind": ..., options}`, from the name of a kind, or from a training."""
    if isinstance(given, Training):
        return given.design
    if isinstance(given, Design):
        return given
    options = dict(given) if isinstance(given, Mapping) else {"kind": given}
    with under("kind"):
        kind = values.choice(*KINDS)(options.pop("kind", LambdaShift.kind))
    return KINDS[kind].from_dict(options)
