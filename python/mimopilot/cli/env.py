"""`mimopilot env`."""

import os
import shlex
import site
import sys
from pathlib import Path

from .. import _native
from ..radio.simulated import PLUGIN
from .options import command
from .output import Result

_BLOCKS = "share/gnuradio/grc/blocks"


def _folders() -> dict[str, Path]:
    """Of this install, by the variable through which other programs find each."""
    packages = Path(_native.__file__).parents[2]
    folders = {"UHD_MODULE_PATH": PLUGIN.parent}
    for prefix in (packages, *packages.parents):
        if (prefix / _BLOCKS / "mimopilot.tree.yml").is_file():
            folders["GRC_BLOCKS_PATH"] = prefix / _BLOCKS
            break
    # The system's own folder is searched anyway, and in front it would hide newer packages.
    if str(packages) not in site.getsitepackages([sys.base_prefix]):
        folders["PYTHONPATH"] = packages
    return folders


@command(example='eval "$(mimopilot env)" && gnuradio-companion')
def env() -> Result:
    """Print the variables through which Python, GRC and UHD find this install."""
    variables = {}
    for name, folder in _folders().items():
        paths = [str(folder), *filter(None, os.environ.get(name, "").split(os.pathsep))]
        variables[name] = os.pathsep.join(dict.fromkeys(paths))
    lines = (f"export {name}={shlex.quote(value)}" for name, value in variables.items())
    return Result(variables, "\n".join(lines))
