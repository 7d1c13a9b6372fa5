"""`Setup`: all that a setup file says."""

import math
from collections.abc import Mapping
from contextlib import nullcontext
from typing import Any, Self

from ..link import Link
from ..link.link import SETUP_VERSION
from ..link.presets import overlaid, preset_fields
from ..radio import Radio
from ..settings import (
    SettingError,
    Settings,
    plain,
    setting,
    settings,
    shown,
    suggestion,
    under,
    values,
)
from ..settings.text_file import FilePath
from .keys import full_key, with_change
from .source import Source

MAX_SWEEP_POINTS = 100_000

SECTIONS: dict[str, type[Settings]] = {
    "link": Link,
    "radio": Radio,
}


def _section(value: Any) -> Any:
    if not isinstance(value, Mapping | Settings | None):
        raise ValueError(f"{shown(value)} is not a section; write it as key: value pairs")
    return {} if value is None else value


def _version(value: Any) -> int:
    if values.integer(1)(value) > SETUP_VERSION:
        raise ValueError(f"this release reads format {SETUP_VERSION}; update gr-mimopilot")
    return SETUP_VERSION


def _remark(value: Any) -> str:
    return "" if value is None else values.text(value)


@settings
class Setup(Settings):
    """A link, the channel or radios that it runs through, and what to vary."""

    version: int = setting(_version, SETUP_VERSION, doc="Version of the file format")
    name: str = setting(_remark, "", doc="A title for reports")
    notes: str = setting(_remark, "", doc="Free text, kept with the results")
    preset: str | None = setting(values.optional(values.text), None, doc="The link to start from")
    link: Link = setting(_section, None, doc="Changes to the preset, or a whole link")
    radio: Radio = setting(_section, None, doc="The USRPs and their settings")
    sweep: dict[str, tuple[Any, ...]] = setting(
        _section, None, doc="Dotted keys with lists of values; a campaign runs all combinations"
    )
    frames: int = setting(values.integer(1), 100, doc="Frames to send")
    seed: int = setting(values.integer(0), 0, doc="Seed of all that is random")

    @classmethod
    def load(cls, path: FilePath | None = None, changes: Mapping[str, Any] | None = None) -> Self:
        """A setup file, if any, with dotted changes. An error in the file names its line."""
        source = Source(path)
        known = cls._known_keys()
        changes = {full_key(key, known): value for key, value in (changes or {}).items()}
        with source.locating(changed=changes):
            return cls(**cls._with_changes(source.settings(known), changes))

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """A copy with dotted changes, such as one point of the sweep.

        Defaults that depend on a changed key follow it, and a new training kind drops the old
        kind's options.
        """
        known = self._known_keys()
        changes = {full_key(key, known): value for key, value in changes.items()}
        return type(self)(**self._with_changes(self._given, changes))

    def was_given(self, key: str) -> bool:
        """Whether the user set a dotted key, and did not leave it to a preset or a default."""
        given: Any = self._given
        for name in key.split("."):
            given = given.given() if isinstance(given, Settings) else given
            if not isinstance(given, Mapping) or given.get(name) is None:
                return False
            given = given[name]
        return True

    @classmethod
    def _known_keys(cls) -> dict[str, list[str]]:
        return {key: list(SECTIONS[key].docs()) if key in SECTIONS else [] for key in cls.docs()}

    @staticmethod
    def _with_changes(given: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
        result = dict(given)
        # The kind goes first, as changing it drops the training's other options.
        for key in sorted(changes, key=lambda key: (key.count("."), not key.endswith(".kind"))):
            section = key.partition(".")[0]
            if isinstance(result.get(section), Settings):
                result[section] = plain(result[section].given())
            with under(section) if section == "link" else nullcontext():
                result = with_change(result, key, changes[key])
        return result

    def _complete(self) -> None:
        for key, section in SECTIONS.items():
            given = getattr(self, key)
            if key == "link" and self.preset is not None and isinstance(given, Mapping):
                preset = preset_fields(self.preset)
                with under(key):
                    given = overlaid(preset, given)
            with under(key):
                self._set(key, section.from_dict(given))
        with under("sweep"):
            self._set("sweep", self._checked_sweep())

    def _checked_sweep(self) -> dict[str, tuple[Any, ...]]:
        known = self._known_keys()
        sweep: dict[str, tuple[Any, ...]] = {}
        for name, points in self.sweep.items():
            key = full_key(name, known)
            section, *inner = key.split(".")
            if section == "sweep" or key in sweep:
                raise SettingError(name, "is swept already; keep only one")
            if inner and inner[0] not in known[section]:
                fix = suggestion(inner[0], known[section]) if known[section] else f"use {section}"
                raise SettingError(name, f"no such setting; {fix}")
            with under(name):
                sweep[key] = values.many(lambda point: point, MAX_SWEEP_POINTS)(points)
        count = math.prod(len(points) for points in sweep.values())
        if count > MAX_SWEEP_POINTS:
            raise ValueError(
                f"{count} points are past the limit of {MAX_SWEEP_POINTS:,}; sweep fewer values"
            )
        return sweep


Link.read_setup = Setup.load
