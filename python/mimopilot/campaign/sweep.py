"""A setup's sweep, expanded into points and checked as a whole."""

import math
import warnings
from itertools import product
from typing import Any

import numpy as np

from ..link import Link
from ..settings import SettingError, under
from ..setups import Setup
from ..setups.sweep import MAX_POINTS
from .identity import content, digest
from .on_radios import check_radio
from .part import Choice, Part, naming, part_of
from .point import Point, round_seed
from .recording_files import RECORDING, check_recording

_PARTS = ("link", "channel", "radio", "campaign", "frames", "seed")
_UNUSED = {"simulator": ("radio",), "radio": (), "recording": ("channel", "radio", "frames")}
_FIXED = ("campaign.repeats", "campaign.repeat_interval")


def _outline(link: Link, source: str) -> tuple[Any, ...]:
    """All of a link that decides whether a channel, a radio or a recording suits it."""
    length = link.frame_len if source == "radio" else None
    return link.fft_len, link.sample_rate, link.user_antennas, link.rx_antennas, length


class Sweep:
    """Points are numbered round by round, and in a round the last key varies fastest.

    Each distinct section is checked once, however many points share it.
    """

    def __init__(self, setup: Setup, source: str) -> None:
        self.setup, self.source = setup, source
        self.round_size = math.prod(map(len, setup.sweep.values()))
        self._check_keys()
        self._parts = {name: Part(setup, name) for name in _PARTS}
        self._used = [part for name, part in self._parts.items() if name not in _UNUSED[source]]
        self._axes = {
            name: [list(setup.sweep).index(key) for key in part.keys]
            for name, part in self._parts.items()
        }
        self._check_parts()
        self.labels = {key: self._parts[part_of(key)].labels(key) for key in setup.sweep}
        self._shape = [setup.campaign.repeats, *map(len, setup.sweep.values())]
        self.ids = [
            self._id(repeat, choice) for repeat, *choice in product(*map(range, self._shape))
        ]

    def point(self, index: int) -> Point:
        repeat, *choice = self._position(index)
        built = {name: part.build(self._own(name, choice)) for name, part in self._parts.items()}
        return Point(
            id=self.ids[index],
            source=self.source,
            options=built.pop("campaign"),
            seed=round_seed(built.pop("seed"), repeat),
            repeat=repeat,
            name=self.setup.name,
            notes=self.setup.notes,
            **built,
        )

    def values(self, index: int) -> dict[str, Any]:
        """The point's round, and its label for each swept key."""
        repeat, *choice = self._position(index)
        labels = {key: self.labels[key][i] for key, i in zip(self.labels, choice, strict=True)}
        return labels | {"repeat": repeat}

    def base(self) -> dict[str, Any]:
        """What all points start from. A folder holds the points of one base only."""
        parts = {part.name: content(getattr(self.setup, part.name)) for part in self._used}
        return {"source": self.source, **parts}

    def _position(self, index: int) -> list[int]:
        return [int(position) for position in np.unravel_index(index, self._shape)]

    def _own(self, name: str, choice: list[int]) -> Choice:
        return tuple([choice[axis] for axis in self._axes[name]])

    def _id(self, repeat: int, choice: list[int]) -> str:
        parts = [part.digests[self._own(part.name, choice)] for part in self._used]
        return digest(f"{self.source} {repeat} {' '.join(parts)}")

    def _check_keys(self) -> None:
        repeats = self.setup.campaign.repeats
        if repeats * self.round_size > MAX_POINTS:
            raise SettingError(
                "campaign.repeats",
                f"{repeats} rounds of {self.round_size} points are past the limit of "
                f"{MAX_POINTS:,} points; use fewer",
            )
        for key in self.setup.sweep:
            if part_of(key) not in _PARTS or key in _FIXED:
                raise SettingError(f"sweep.{key}", "holds for the whole campaign; set it once")
            if part_of(key) in _UNUSED[self.source]:
                warnings.warn(f"{key} changes nothing on the {self.source}", stacklevel=1)

    def _check_parts(self) -> None:
        # One bad value is the usual slip, and is found without going through the combinations.
        for part in self._parts.values():
            for choice in part.single_changes():
                part.check(choice)
        links = self._parts["link"]
        outlines = {}
        for choice in links.choices():
            link = links.check(choice)
            outlines[_outline(link, self.source)] = choice, link
        for part in self._parts.values():
            for choice in () if part is links else part.choices():
                section = part.check(choice)
                for link_choice, link in outlines.values() if part in self._used else ():
                    with naming((links, link_choice), (part, choice)):
                        self._check_with_link(part.name, section, link)

    def _check_with_link(self, name: str, section: Any, link: Link) -> None:
        if name == "channel":
            with under(name):
                section.check(link)
        elif name == "radio":
            check_radio(section, link)
        elif name == "campaign" and section.known_channel and self.source != "simulator":
            raise SettingError("campaign.known_channel", "needs the simulator; remove it")
        elif name == "campaign" and self.source == "recording":
            with under(RECORDING):
                check_recording(section, link)
