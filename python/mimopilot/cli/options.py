"""The decorators that commands share.

    @command(example="mimopilot loopback --preset 2x2")
    @setup_options(sends=True)
    @click.option("--plot")
    def loopback(setup: Setup, plot: str | None) -> Result: ...

A command raises ValueError for bad input and RuntimeError for another failure; `main` shows it.
"""

import functools
import sys
from collections.abc import Callable
from contextlib import nullcontext, redirect_stdout
from typing import Any

import click

from ..setups import Setup
from ..setups.assignments import parse_assignments
from .output import Result, write_json

Function = Callable[..., Result]

_OF_THE_RADIO = ("device", "tx_device", "rx_device", "frequency")


def command(example: str) -> Callable[[Function], click.Command]:
    """Make a command, with --json, of a function. `example` has a command on each line."""

    def decorate(function: Function) -> click.Command:
        @functools.wraps(function)
        def run(as_json: bool, **arguments: Any) -> int:
            with redirect_stdout(sys.stderr) if as_json else nullcontext():
                result = function(**arguments)
            if as_json:
                write_json(result.data)
            elif result.text:
                click.echo(result.text)
            return result.status

        lines = "".join(f"\n  {line.strip()}" for line in example.strip().splitlines())
        made = click.command(function.__name__, epilog=f"\b\nExample:{lines}")(run)
        json_help = "Print one JSON object and nothing else."
        made.params.append(click.Option(["--json", "as_json"], is_flag=True, help=json_help))
        return made

    return decorate


def setup_options(
    *, sends: bool = False, as_option: bool = False, loaded: bool = True
) -> Callable[[Function], Function]:
    """Turn the setup file, --preset and --set into the argument `setup`.

    `sends` adds --frames and --seed. `as_option` takes the file as --setup FILE. Unless `loaded`,
    the command gets `setup_file` and `changes` instead, to load them itself.
    """
    options = [
        click.option("--setup", "setup_file", metavar="FILE", help="A setup file.")
        if as_option
        else click.argument("setup_file", metavar="[SETUP]", required=False),
        click.option("--preset", metavar="NAME", help="The link to start from; see 'presets'."),
        click.option(
            "--set",
            "assignments",
            metavar="KEY=VALUE",
            multiple=True,
            help="Change a setting, as in link.modulation=16qam. May be repeated.",
        ),
    ]
    if sends:
        options += [
            click.option("--frames", metavar="N", help="Number of frames."),
            click.option("--seed", metavar="N", help="Seed of all that is random."),
        ]

    def decorate(function: Function) -> Function:
        @functools.wraps(function)
        def run(setup_file: str | None, assignments: tuple[str, ...], **arguments: Any) -> Result:
            changes = Setup.with_full_keys(parse_assignments(assignments))
            for key in ("preset", *(("frames", "seed") if sends else ()), *_OF_THE_RADIO):
                if (value := arguments.pop(key, None)) is not None:
                    changes |= Setup.with_full_keys({key: value})
            if changes.get("radio.device"):
                # Or a rehearsal on the simulated USRP would transmit on the file's real radios.
                changes = {"radio.tx_device": None, "radio.rx_device": None} | changes
            if not loaded:
                return function(setup_file=setup_file, changes=changes, **arguments)
            return function(setup=Setup.load(setup_file, changes), **arguments)

        decorated: Function = run
        for option in reversed(options):
            decorated = option(decorated)
        return decorated

    return decorate
