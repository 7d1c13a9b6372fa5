"""One section of a setup, as it varies over a sweep."""

import functools
import json
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from typing import Any

import attrs

from ..settings import SettingError, Settings, plain, shown, under
from ..settings.schema import parsed
from ..setups import Setup
from ..setups.keys import with_change
from .identity import content, digest

Choice = tuple[int, ...]
"""For each swept key, the position of a value in its list."""

_KEPT = 256
_LONGEST_LABEL = 200


def part_of(key: str) -> str:
    return "link" if key == "preset" else key.partition(".")[0]


def _parsed(section: type[Settings], name: str, value: Any) -> Any:
    return parsed(attrs.fields_dict(section)[name], value)  # type: ignore[arg-type]


class Part:
    """Builds the section for a choice of its own keys, whatever the other sections' keys are."""

    def __init__(self, setup: Setup, name: str) -> None:
        self.name, self._setup = name, setup
        self.keys = [key for key in setup.sweep if part_of(key) == name]
        self.digests: dict[Choice, str] = {}
        self.build = functools.lru_cache(_KEPT)(self._build)
        self._values = {key: self._parsed_values(key) for key in self.keys}
        if name == "link" and self.keys:
            self._link_alone = Setup(preset=setup.preset, link=setup.given().get("link", {}))

    def choices(self) -> Iterator[Choice]:
        return product(*(range(len(self._values[key])) for key in self.keys))

    def single_changes(self) -> Iterator[Choice]:
        """Each value of each key, beside the first value of the others."""
        for axis, key in enumerate(self.keys):
            for position in range(len(self._values[key])):
                yield tuple(position if i == axis else 0 for i in range(len(self.keys)))

    def check(self, choice: Choice) -> Any:
        section = self.build(choice)
        if choice not in self.digests:
            with naming((self, choice)), under(self.name):
                self.digests[choice] = digest(content(section))
        return section

    def labels(self, key: str) -> list[Any]:
        """A key's values for a table: numbers, also for text such as 2.45 GHz, or short text."""
        labels = []
        for given, value in zip(self._setup.sweep[key], self._values[key], strict=True):
            is_quantity = isinstance(given, str) and isinstance(value, int | float)
            label = value if is_quantity else plain(given)
            if label is None or isinstance(label, bool | list | dict):
                label = "none" if label is None else json.dumps(label, default=str)
            if not isinstance(label, int | float) and len(label := str(label)) > _LONGEST_LABEL:
                label = f"{label[: _LONGEST_LABEL - 10]}… {digest(label)[:8]}"
            labels.append(label)
        return labels

    def described(self, choice: Choice) -> list[str]:
        sweep = self._setup.sweep
        return [f"{k} = {shown(sweep[k][i])}" for k, i in zip(self.keys, choice, strict=True)]

    def _parsed_values(self, key: str) -> list[Any]:
        """Parsed once, so that a file which a value names is read once."""
        _, *inner = key.split(".")
        if not inner and key in ("frames", "seed"):
            owner, name = Setup, key
        elif len(inner) == 1 and inner != ["training"]:
            owner, name = type(getattr(self._setup, self.name)), inner[0]
        else:
            return list(self._setup.sweep[key])
        with under("sweep"), under(key):
            return [_parsed(owner, name, value) for value in self._setup.sweep[key]]

    def _build(self, choice: Choice) -> Any:
        base = getattr(self._setup, self.name)
        changes = {key: self._values[key][i] for key, i in zip(self.keys, choice, strict=True)}
        if not changes or not isinstance(base, Settings):
            return changes.get(self.name, base)
        try:
            if self.name == "link":
                return self._link_alone.changed(changes).link
            given = {self.name: base.given()}
            for key in sorted(changes, key=len):
                given = with_change(given, key, changes[key])
            with under(self.name):
                return type(base).from_dict(given[self.name])
        except SettingError:
            with naming((self, choice)):
                raise


@contextmanager
def naming(*chosen: tuple[Part, Choice]) -> Iterator[None]:
    """Say in a SettingError which values of the sweep led to it."""
    try:
        yield
    except SettingError as error:
        where = ", ".join(text for part, choice in chosen for text in part.described(choice))
        raise SettingError(error.key, error.problem, where and f"in the sweep at {where}") from None
