"""The recordings that a setup names, before any point runs."""

import glob
import hashlib
import os
from collections.abc import Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from ..link import Link
from ..link.presets import overlaid
from ..recordings import Recording, Replay, open_recording
from ..recordings.sigmf_names import META, sigmf_pair
from ..settings import SettingError, Settings, plain, under
from ..setups import Setup
from ..setups.campaign_options import CampaignOptions

RECORDING = "campaign.recording"


def open_named(options: CampaignOptions) -> AbstractContextManager[Recording]:
    if not options.recording:
        raise ValueError("is missing; name a file, or a list of them under sweep")
    return open_recording(options.recording, options.recording_format)


def recording_sketch(options: CampaignOptions) -> list[Any]:
    """Tells recordings apart by name, length and first samples: reading all would be slow."""
    with under("recording"), open_named(options) as recording:
        first = next(recording.chunks(recording.antennas or 1), None)
        head = hashlib.blake2b(first.samples.tobytes() if first else b"").hexdigest()
        return [Path(options.recording or "").name, recording.values, head]


def with_recordings(setup: Setup) -> Setup:
    """The setup with its patterns expanded, and with what the recordings say of the link."""
    return _with_recorded_link(_with_matching_files(setup))


def _names(setup: Setup) -> Sequence[Any]:
    return setup.sweep.get(RECORDING, [setup.campaign.recording])


def _matches(name: Any) -> list[Any]:
    """The two files of a SigMF recording count once."""
    if not isinstance(name, str) or "*" not in name:
        return [name]
    pattern = glob.escape(os.path.expanduser(name)).replace("[*]", "*")  # noqa: PTH111
    if not (found := sorted(glob.glob(pattern))):  # noqa: PTH207 (Path.glob takes no root)
        raise SettingError(RECORDING, f"no file matches {name}; check the pattern")
    described = {str(sigmf_pair(each)[1]) for each in found if each.endswith(META)}
    return [each for each in found if each not in described]


def _with_matching_files(setup: Setup) -> Setup:
    """A name with a star sweeps the files that match it."""
    names = [match for name in _names(setup) for match in _matches(name)]
    if names == list(_names(setup)):
        return setup
    return setup.changed({RECORDING: None, "sweep": {**setup.sweep, RECORDING: names}})


def _with_recorded_link(setup: Setup) -> Setup:
    """Without a preset, the setup's link changes the one in the recordings, if they hold one."""
    descriptions = []
    for name in _names(setup):
        with under("campaign"):
            options = setup.campaign.replace(recording=name)
        with under(RECORDING), open_named(options) as recording:
            descriptions.append((recording.link, recording.sample_rate))
    link, sample_rate = descriptions[0]
    if link and setup.preset is None and "preset" not in setup.sweep:
        if any(other not in (None, link) for other, _ in descriptions):
            raise ValueError("the recordings are of different links; run a campaign for each link")
        given = setup.given().get("link") or {}
        changes = plain(given.given()) if isinstance(given, Settings) else given
        return setup.changed({"link": overlaid(link, changes)})
    if sample_rate and not setup.was_given("link.sample_rate"):
        return setup.changed({"link.sample_rate": sample_rate})
    return setup


def check_recording(options: CampaignOptions, link: Link) -> None:
    with open_named(options) as recording:
        Replay(recording, link)
        if not recording.link and recording.sample_rate not in (None, link.sample_rate):
            raise ValueError(
                f"{recording.name} has {recording.sample_rate:g} samples a second and the link "
                f"{link.sample_rate:g}; set link.sample_rate, and run a campaign for each rate"
            )
