"""The list of commands, and how a run ends."""

import errno
import importlib
import os
import signal
import sys
import warnings
from contextlib import suppress
from typing import NoReturn

import click

from .. import __version__
from ..campaign.executor import DISK_FULL
from ..settings import suggestion
from .output import keep_stdout_from_libraries, tell, write_json

COMMANDS = [
    "presets",
    "design",
    "analyze",
    "loopback",
    "doctor",
    "ota",
    "tx",
    "rx",
    "soak",
    "bench",
    "campaign",
    "env",
    "reproduce",
]
"""Each is a module here with a command of the same name, imported only when needed."""

_BAD_PATH = {
    *(errno.ENOENT, errno.ENOTDIR, errno.EISDIR, errno.EEXIST, errno.ENAMETOOLONG),
    *(errno.EACCES, errno.EPERM, errno.EROFS, errno.ELOOP),
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in COMMANDS:
            ctx.fail(f"no command {cmd_name!r}; {suggestion(cmd_name, COMMANDS)}")
        return getattr(importlib.import_module(f".{cmd_name}", __package__), cmd_name)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="mimopilot")
def mimopilot() -> None:
    """Design, simulate and measure MIMO-OFDM links."""


def _explained(error: BaseException) -> tuple[int, str]:
    """The exit status and the message for what stopped a command."""
    if isinstance(error, click.UsageError) and error.ctx:
        return 2, f"{error.format_message()}\nSee '{error.ctx.command_path} --help'."
    if isinstance(error, click.ClickException):
        return error.exit_code, error.format_message()
    if isinstance(error, click.Abort | KeyboardInterrupt):
        return 1, "interrupted"
    if isinstance(error, ValueError):
        return 2, str(error)
    if isinstance(error, OSError) and error.errno:
        cause = f"{error.filename}: " if error.filename else ""
        cause += os.strerror(error.errno)
        if error.errno in _BAD_PATH:
            return 2, f"{cause}; check the path and its permissions, or choose another"
        is_full = error.errno in DISK_FULL
        return 1, f"{cause}; free some space or write to another disk" if is_full else cause
    if isinstance(error, MemoryError):
        return 1, "out of memory; use a smaller link, or close other programs"
    if isinstance(error, RuntimeError | OSError | ImportError):
        return 1, str(error)
    return 1, f"{error!r}. This is a bug; MIMOPILOT_TRACEBACK=1 shows where."


def _warn(message: Warning | str, *_: object, **__: object) -> None:
    tell(f"warning: {message}")


def main() -> NoReturn:
    keep_stdout_from_libraries()
    warnings.showwarning = _warn
    # So that a command cleans up after SIGTERM as it does after Ctrl-C.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        status = mimopilot.main(prog_name="mimopilot", standalone_mode=False) or 0
        sys.stdout.flush()
    except (Exception, KeyboardInterrupt) as error:
        if os.environ.get("MIMOPILOT_TRACEBACK"):
            raise
        status, message = _explained(error)
        tell(message)
        with suppress(OSError):
            if "--json" in sys.argv:
                write_json({"error": message})
    # What a closed pipe or a full disk did not take must not be tried again at exit.
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, sys.stdout.fileno())
    try:
        sys.stderr.flush()
    except OSError:
        os.dup2(nowhere, 2)
    sys.exit(status)
