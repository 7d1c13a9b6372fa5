"""What makes two points, or two setups, the same."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from typing import Any

from ..settings import Settings
from ..setups.campaign_options import CampaignOptions
from ..simulation import Channel
from ..simulation.measured import MeasuredChannels
from .recording_files import recording_sketch


def digest(value: Any) -> str:
    return hashlib.blake2b(json.dumps(value, sort_keys=True).encode(), digest_size=10).hexdigest()


def content(part: Any) -> Any:
    """A setting or a section as it bears on results: a file counts by what it holds."""
    if isinstance(part, CampaignOptions):
        recording = part.recording and digest(recording_sketch(part))
        return {
            "max_errors": part.max_errors,
            "known_channel": part.known_channel,
            "recording": recording,
        }
    if isinstance(part, Channel) and isinstance(part.profile, MeasuredChannels):
        return part.to_dict() | {"profile": part.profile.digest}
    return part.to_dict() if isinstance(part, Settings) else part


def differences(old: Any, new: Any, key: str = "") -> Iterator[tuple[str, Any, Any]]:
    """The dotted key, old value and new value of each setting that two contents disagree on."""
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        for name in {**old, **new}:
            yield from differences(old.get(name), new.get(name), f"{key}.{name}" if key else name)
    elif old != new:
        yield key, old, new
