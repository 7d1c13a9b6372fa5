"""`Setup`: all that a setup file says."""

from collections.abc import Mapping
from typing import Any, Self

from ..link import Link
from ..link.link import SETUP_VERSION
from ..link.presets import overlaid, preset_fields
from ..radio import Radio
from ..settings import Settings, plain, setting, settings, shown, under, values
from ..settings.text_file import FilePath
from ..simulation import Channel
from . import keys
from .campaign_options import CampaignOptions
from .named_files import with_training_files
from .source import Source, read_setup_file
from .sweep import parse_sweep, without_fixed

SECTIONS: dict[str, type[Settings]] = {
    "link": Link,
    "channel": Channel,
    "radio": Radio,
    "campaign": CampaignOptions,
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
    channel: Channel = setting(_section, None, doc="The simulated channel")
    radio: Radio = setting(_section, None, doc="The USRPs and their settings")
    campaign: CampaignOptions = setting(_section, None, doc="Stopping, repeats and recordings")
    sweep: dict[str, tuple[Any, ...]] = setting(
        _section, None, doc="Dotted keys with lists of values; a campaign runs all combinations"
    )
    frames: int = setting(values.integer(1), 100, doc="Frames to send")
    seed: int = setting(values.integer(0), 0, doc="Seed of all that is random")

    _source = Source()

    @classmethod
    def load(cls, path: FilePath | None = None, changes: Mapping[str, Any] | None = None) -> Self:
        """A setup file, if any, with dotted changes. An error in the file names its line.

        A changed key leaves the file's sweep, which would otherwise override the change.
        """
        given, source = ({}, Source()) if path is None else read_setup_file(path, cls._known_keys())
        changes = cls.with_full_keys(changes or {})
        with source.locating():
            if changes and "sweep" not in changes:
                given["sweep"] = without_fixed(_sweep_of(given), changes)
        with source.locating(changes):
            setup = cls(**_with_changes(given, changes))
        setup._set("_source", source)
        return setup

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """A copy with dotted changes, such as one point of the sweep.

        Defaults that depend on a changed key follow it, and a new training kind drops the old
        kind's options.
        """
        changes = self.with_full_keys(changes)
        touched = {key.partition(".")[0].replace("preset", "link") for key in changes}
        # A link can take seconds to design, so sections that do not change are not built again.
        built = {key: getattr(self, key) for key in SECTIONS if key not in touched}
        with self._source.locating(changes, self.sweep):
            given = _with_changes(self._given, changes)
            setup = type(self)(**given | built)
        setup._set("_given", given)
        setup._set("_source", self._source)
        return setup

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
    def with_full_keys(cls, changes: Mapping[str, Any]) -> dict[str, Any]:
        """Changes whose keys all start with their section, as `link.fft_len` for `fft_len`."""
        known = cls._known_keys()
        return {keys.full_key(key, known): value for key, value in changes.items()}

    @classmethod
    def _known_keys(cls) -> dict[str, list[str]]:
        return {key: list(SECTIONS[key].docs()) if key in SECTIONS else [] for key in cls.docs()}

    def _complete(self) -> None:
        if isinstance(self.link, Mapping):
            preset = {} if self.preset is None else preset_fields(self.preset)
            with under("link"):
                self._set("link", with_training_files(overlaid(preset, self.link)))
        for key, section in SECTIONS.items():
            with under(key):
                self._set(key, section.from_dict(getattr(self, key)))
        with under("channel"):
            self.channel.check(self.link)
        with under("sweep"):
            self._set("sweep", parse_sweep(self.sweep, self._known_keys()))


def _sweep_of(given: Mapping[str, Any]) -> dict[str, tuple[Any, ...]]:
    with under("sweep"):
        return parse_sweep(_section(given.get("sweep")), Setup._known_keys())


def _with_changes(given: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    result = dict(given)
    # The kind goes first, as changing it drops the training's other options.
    for key in sorted(changes, key=lambda key: (key.count("."), not key.endswith(".kind"))):
        section, _, inner = key.partition(".")
        if section == "sweep" and inner:
            # By their full names, as one key has several spellings.
            result["sweep"] = _sweep_of(result) | _sweep_of({"sweep": {inner: changes[key]}})
            continue
        if isinstance(result.get(section), Settings):
            result[section] = plain(result[section].given())
        with under(section):
            result = keys.with_change(result, key, changes[key])
    return result


Link.read_setup = Setup.load
