"""Finds the simulated USRP's plug-in, and hands it the channel."""

import ctypes
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from .. import _native
from ..simulation import config_text
from .radio import device_fields
from .rig import Rig

DEVICE_TYPE = "mimopilot_sim"
PLUGIN = Path(_native.__file__).with_name("uhd_modules") / "libmimopilot-sim-usrp.so"


def load_plugin() -> None:
    """Make `type=mimopilot_sim` known to UHD in this process, as UHD_MODULE_PATH would."""
    ctypes.CDLL(str(PLUGIN))


@contextmanager
def with_channel(arguments: str, rig: Rig) -> Iterator[str]:
    """The arguments with which to open a device, within the context. A real one's are unchanged."""
    if device_fields(arguments).get("type") != DEVICE_TYPE:
        yield arguments
        return
    load_plugin()
    with tempfile.NamedTemporaryFile("w", prefix="mimopilot-channel-") as file:
        file.write(config_text(rig.link, rig.channel))
        file.flush()
        handed = f"channel={file.name},seed={rig.seed},backoff={rig.radio.backoff_db}"
        if rig.radio.tx_gain is not None:
            handed += f",nominal_gain={np.max(rig.radio.tx_gain)}"
        yield f"{handed},{arguments}"
