"""Running an install where the checkout and its build tree are gone."""

import os
import shutil
import subprocess
from pathlib import Path

from processes import need_namespaces

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "build"
OUTSIDE = {
    name: value
    for name, value in os.environ.items()
    if name not in ("PYTHONPATH", "GRC_BLOCKS_PATH", "UHD_MODULE_PATH")
}
"""The environment without what ./run adds."""


def output_of(*command, status=0, **options):
    done = subprocess.run(command, capture_output=True, text=True, **{"env": OUTSIDE} | options)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


def without_checkout(*command, first="true", **options):
    """Runs a command with an empty folder mounted over the checkout, after the shell's `first`."""
    need_namespaces()
    script = f'{first} && mount -t tmpfs none "$0" && exec "$@"'
    return output_of("unshare", "-rm", "sh", "-c", script, ROOT, *command, cwd="/", **options)


def check_install(prefix, scratch, first="true"):
    checks = shutil.copytree(ROOT / "tests" / "installed", scratch / "installed")
    assert "its example runs" in without_checkout(checks / "check", prefix, first=first)
