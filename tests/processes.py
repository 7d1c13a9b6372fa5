"""Other processes: running them, waiting for them, and namespaces that shut them in."""

import os
import subprocess
import time
from contextlib import contextmanager

import pytest


def skip_unless_ci(reason):
    """What CI is meant to have is a failure there, and a skip elsewhere."""
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)


@contextmanager
def running(arguments, **options):
    options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True} | options
    with subprocess.Popen(arguments, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition, seconds=200):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return value


def need_namespaces():
    if subprocess.run(["unshare", "-rmn", "true"], capture_output=True).returncode:
        skip_unless_ci("this system forbids namespaces")


def unshare():
    """The start of a command that runs with no network."""
    need_namespaces()
    return "unshare", "-rn"


def on_private_disk(folder, size, script):
    """The start of a command that runs a shell script with an empty disk over `folder`."""
    need_namespaces()
    mount = f'mount -t tmpfs -o size={size} none "$0" || exit 99'
    return ["unshare", "-rm", "sh", "-c", f"{mount}; {script}", str(folder)]


def grc_output(command, folder, **variables):
    """Of a program that must succeed, with no display and with `folder` as GRC's home.

    A variable of None is taken out of the environment.
    """
    environment = os.environ | {"HOME": str(folder), "QT_QPA_PLATFORM": "offscreen"} | variables
    environment = {name: value for name, value in environment.items() if value is not None}
    done = subprocess.run(command, env=environment, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
