"""What the radio tests share. UHD is only opened in a network namespace with no way out."""

import fcntl
import functools
import importlib
import json
import os
import socket
import struct
import subprocess
import sys
import traceback
import warnings
from multiprocessing import Pipe
from multiprocessing.connection import Connection

from gnuradio import mimopilot as mp
from processes import unshare

CLEAN = {"profile": "awgn", "snr_db": 30}
FREQUENCY = 2.45e9
_IS_INSIDE = "MIMOPILOT_TEST_NAMESPACE"


def sim(arguments=""):
    return f"type=mimopilot_sim,{arguments}".rstrip(",")


def radio(arguments="", **settings):
    return mp.Radio(**{"device": sim(arguments), "frequency": FREQUENCY} | settings)


def command_line(name, *arguments, device=""):
    """A command on the simulated USRP, with the 2x2 link and a clean channel."""
    settings = [f"--set=channel.{key}={value}" for key, value in CLEAN.items()]
    named = ["--device", sim(device), "--frequency", str(FREQUENCY)]
    return ["mimopilot", name, "--preset=2x2", "--json", *named, *settings, *map(str, arguments)]


def outcome(words):
    """The exit status, the JSON object and the standard error of a command, in the namespace."""
    done = subprocess.run([*unshare(), *words], capture_output=True, text=True, timeout=120)
    assert "Traceback" not in done.stderr
    return done.returncode, json.loads(done.stdout), done.stderr


@functools.cache
def _worker():
    ours, theirs = Pipe()
    process = subprocess.Popen(
        [*unshare(), sys.executable, __file__, str(theirs.fileno())],
        pass_fds=[theirs.fileno()],
        env=os.environ | {_IS_INSIDE: "1"},
    )
    theirs.close()
    return process, ours


def isolated(function):
    """Runs a module's function in the namespace, and brings back its result, warnings or error.

    One process serves them all, as loading UHD takes longer than most of them do.
    """
    if _IS_INSIDE in os.environ:
        return function

    @functools.wraps(function)
    def call(*arguments, **options):
        process, pipe = _worker()
        try:
            pipe.send((function.__module__, function.__name__, os.getcwd(), arguments, options))  # noqa: PTH109
            result, error, warned = pipe.recv()
        except BaseException:
            process.kill()
            _worker.cache_clear()
            raise
        for message in warned:
            warnings.warn(message, stacklevel=2)
        if error:
            raise error
        return result

    return call


@isolated
def measured(link, radio, frames, channel=CLEAN, **options):
    """The report and the frames of `measure`."""
    found = []
    return mp.measure(link, radio, channel, frames, on_frame=found.append, **options), found


def _serve(pipe):
    set_flags, up = 0x8914, 1
    with socket.socket() as handle:
        fcntl.ioctl(handle, set_flags, struct.pack("16sH22x", b"lo", up))
    while True:
        try:
            module, name, folder, arguments, options = pipe.recv()
        except EOFError:
            return
        os.chdir(folder)
        function, result, error = getattr(importlib.import_module(module), name), None, None
        with warnings.catch_warnings(record=True) as warned:
            warnings.simplefilter("always", UserWarning)
            try:
                result = function(*arguments, **options)
            except Exception as raised:
                traceback.print_exc()
                error = raised
        pipe.send((result, error, [str(each.message) for each in warned]))
        del result, error


if __name__ == "__main__":
    _serve(Connection(int(sys.argv[1])))
