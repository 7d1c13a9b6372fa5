"""Installs through pip. Each test builds the module: ./run test tests/slow_pip.py"""

import pytest
from installs import ROOT, check_install, output_of

pytestmark = pytest.mark.timeout(3600)


def environment(folder, *options):
    output_of("/usr/bin/python3", "-m", "venv", *options, folder)
    return folder / "bin" / "pip"


def test_wheel(tmp_path):
    pip = environment(tmp_path / "my env", "--system-site-packages")
    output_of(pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT)
    (wheel,) = tmp_path.glob("gr_mimopilot-*.whl")
    output_of(pip, "install", wheel)
    check_install(tmp_path / "my env", tmp_path)
    output_of(pip, "uninstall", "--yes", "gr-mimopilot")
    assert not list(tmp_path.glob("my env/**/*mimopilot*"))

    output_of(environment(tmp_path / "blind"), "install", "--no-deps", wheel)
    message = output_of(tmp_path / "blind/bin/mimopilot", "loopback", status=1)
    assert "--system-site-packages" in message
    assert "Traceback" not in message


def test_git_url(tmp_path):
    """Of the last commit."""
    pip = environment(tmp_path / "env", "--system-site-packages")
    output_of(pip, "install", f"git+{ROOT.as_uri()}")
    check_install(tmp_path / "env", tmp_path)
