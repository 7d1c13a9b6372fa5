"""USRPs: their settings, their set-up, and runs of a link over them."""

from .measure import measure
from .radio import Radio
from .rig import Report, Rig
from .simulated import load_plugin
from .usrp import usrp

__all__ = ["Radio", "Report", "Rig", "load_plugin", "measure", "usrp"]
