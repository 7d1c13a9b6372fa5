"""`Rig`: all that is needed to put a link on radios."""

from typing import Any, Self

import attrs

from ..link import Link
from ..settings import under
from ..simulation import Channel, checked_channel, parse_seed
from .radio import Radio

Report = dict[str, Any]
"""The counts and measurements of a run."""


@attrs.frozen
class Rig:
    """`channel` is for the simulated USRP alone; `seed` is for it and for test frames."""

    link: Link
    radio: Radio
    channel: Channel
    seed: int

    @classmethod
    def checked(cls, link: Link, radio: Any, channel: Any = None, seed: Any = 0) -> Self:
        """`radio` and `channel` may also be their settings as dictionaries."""
        channel = checked_channel(link, channel)
        with under("radio"):
            radio = Radio.from_dict(radio)
        return cls(link, radio, channel, parse_seed(seed))
