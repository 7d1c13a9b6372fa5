"""`Point`: all that a worker needs for one measurement."""

from typing import Any

import attrs
import numpy as np

from ..link import Link
from ..link.link import SETUP_VERSION
from ..radio import Radio
from ..settings import plain
from ..setups.campaign_options import CampaignOptions
from ..simulation import Channel

SOURCES = ("simulator", "radio", "recording")


def round_seed(seed: int, repeat: int) -> int:
    """The first round runs on the setup's own seed, as `simulate` and `loopback` would."""
    if repeat == 0:
        return seed
    return int(np.random.SeedSequence([seed, repeat]).generate_state(1, np.uint64)[0]) >> 11


@attrs.frozen(kw_only=True, eq=False)
class Point:
    """Link and channel are built already, so measured channels and sequences travel with it."""

    id: str
    """Follows from what is measured alone, and names the point's file."""
    source: str
    link: Link
    channel: Channel
    radio: Radio
    options: CampaignOptions
    frames: int
    seed: int
    repeat: int
    name: str
    notes: str

    def fraction_done(self, sent: int, lost: int) -> float:
        return max(sent / self.frames, lost / (self.options.max_errors or self.frames))

    def setup(self) -> dict[str, Any]:
        """The content of a setup file for this point alone."""
        return plain(
            {
                "version": SETUP_VERSION,
                "name": self.name,
                "notes": self.notes,
                "link": self.link,
                "channel": self.channel,
                "radio": self.radio,
                "campaign": self.options.replace(repeats=1, repeat_interval=0),
                "frames": self.frames,
                "seed": self.seed,
            }
        )
