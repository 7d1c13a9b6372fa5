"""The options of the commands that open a radio."""

import functools
import os
from collections.abc import Callable
from typing import Any

import click

from ..radio import Rig
from ..setups import Setup
from .options import Function
from .output import Result


def device_options(key: str = "device") -> Callable[[Function], Function]:
    """Add --device, for `radio.<key>`, and --frequency. `setup_options`, above it, sets them."""

    def decorate(function: Function) -> Function:
        @click.option(
            "--device",
            key,
            metavar="ARGS",
            help="UHD device arguments, as in type=b200; type=mimopilot_sim is the simulated USRP.",
        )
        @click.option("--frequency", metavar="HZ", help="The carrier, as in 2.45e9.")
        @functools.wraps(function)
        def run(**arguments: Any) -> Result:
            # UHD's banner and its O, U and L would run through the status line, which counts them.
            # Its warnings stay: they name small socket buffers and rates that its filters spoil.
            os.environ.setdefault("UHD_LOG_CONSOLE_LEVEL", "warning")
            os.environ.setdefault("UHD_LOG_FASTPATH_DISABLE", "1")
            return function(**arguments)

        return run

    return decorate


def rig_of(setup: Setup) -> Rig:
    return Rig(setup.link, setup.radio, setup.channel, setup.seed)


def record_options(function: Function) -> Function:
    overwrite = click.option("--overwrite", is_flag=True, help="Replace files that exist.")
    record = click.option(
        "--record", metavar="NAME", help="Write what is received to NAME.sigmf-meta and its data."
    )
    return record(overwrite(function))


def check_payload_options(setup: Setup, file: str | None, udp: str | None) -> None:
    if "" in (file, udp):
        raise ValueError("--file or --udp is empty; give it a value, or leave it out")
    if file and udp:
        raise ValueError("--file and --udp cannot share a link; give one of them")
    if (file or udp) and not setup.link.payload_bytes:
        raise ValueError("this link only sounds the channel; set link.payload_bytes to carry data")
