"""`CampaignOptions`: the `campaign` section of a setup."""

import os
from typing import Any

from ..settings import Settings, setting, settings, values


def _file_name(value: Any) -> str:
    return values.text(os.fspath(value) if isinstance(value, os.PathLike) else value)


@settings
class CampaignOptions(Settings):
    """When a campaign's points stop, how often they run, and which recording they read."""

    max_errors: int | None = setting(
        values.optional(values.integer(1)),
        None,
        doc="Lost frames at which a point stops, if that is before `frames`",
    )
    known_channel: bool = setting(
        values.boolean,
        False,
        doc="On the simulator, the baseline that is told timing, CFO and taps",
    )
    repeats: int = setting(values.integer(1), 1, doc="Rounds of the whole sweep")
    repeat_interval: float = setting(
        values.number(0, 1e7, "s"), 0, doc="On radios, seconds from a round's start to the next's"
    )
    recording: str | None = setting(
        values.optional(_file_name), None, doc="A recording to receive, in place of a channel"
    )
    recording_format: str | None = setting(
        values.optional(values.text),
        None,
        doc="Of a raw file whose name does not say: cf32, ci16, …",
    )
