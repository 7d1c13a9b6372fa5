"""What ./run says and does before it builds, on systems that are made up of stand-in commands."""

import shlex
import shutil

import pytest
from installs import ROOT, output_of
from processes import need_namespaces

BASICS = ["bash", "dirname", "env", "flock", "mkdir", "readlink", "sed", "tail"]
LOGGED = 'echo "${0##*/} $*" >>"$HOME/calls"'


@pytest.fixture
def run(tmp_path):
    """Runs a copy from a path with spaces, as a user who is not root, and expects it to stop."""
    need_namespaces()
    (checkout := tmp_path / "my checkout").mkdir()
    (commands := tmp_path / "bin").mkdir()
    for name in ("run", "apt-packages.txt"):
        shutil.copy(ROOT / name, checkout)
    for name in BASICS:
        (commands / name).symlink_to(shutil.which(name))

    def with_commands(**bodies):
        for name, body in bodies.items():
            (command := commands / name.replace("_", "-")).write_text(f"#!/bin/sh\n{body}\n")
            command.chmod(0o755)
        as_user = [shutil.which("unshare"), "--map-user=1000"]
        variables = {"PATH": commands, "HOME": tmp_path}
        return output_of(*as_user, checkout / "run", "demo", status=1, env=variables)

    return with_commands


def all_but(*missing):
    """A dpkg-query that finds every package that it is asked about, except these."""
    return f'for p; do case $p in {"|".join(missing)}) ;; *) echo "installed $p" ;; esac; done'


def test_without_apt_it_names_what_to_install(run):
    message = run()
    assert "there is no apt" in message
    assert {"gnuradio", "libhwy-dev", "cmake"} < set(message.split())
    assert "xvfb" not in message


def test_without_apt_gnuradio_alone_is_not_enough(run):
    assert "cmake ninja c++ not found" in run(gnuradio_config_info="true")


def test_without_sudo_it_says_what_to_ask_for(run, tmp_path):
    message = run(apt_get=LOGGED, dpkg_query=all_but("gnuradio", "libhwy-dev"))
    assert message.endswith("apt-get install --no-install-recommends gnuradio libhwy-dev\n")
    assert not (tmp_path / "calls").exists()


def test_sudo_installs_only_what_is_missing_after_naming_it(run, tmp_path):
    message = run(apt_get=LOGGED, dpkg_query=all_but("libhwy-dev"), sudo=f"{LOGGED}; [ $1 != env ]")
    assert message.startswith("run: installing system packages: libhwy-dev\n")
    calls = [shlex.split(line) for line in (tmp_path / "calls").read_text().splitlines()]
    assert {call[0] for call in calls} == {"sudo"}
    assert calls[-1][-2:] == ["--no-install-recommends", "libhwy-dev"]
