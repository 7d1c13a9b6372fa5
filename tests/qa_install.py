"""The installs that need no second build. slow_pip.py and scripts/clean_system hold the others."""

import re
import shlex
import shutil
import sys

import pytest
from gnuradio import mimopilot as mp
from installs import BUILD, OUTSIDE, ROOT, check_install, output_of, without_checkout


@pytest.fixture
def prefix(tmp_path):
    """An install, after which the build tree remembers the user's own again."""
    manifest = BUILD / "install_manifest.txt"
    if had_manifest := manifest.exists():
        manifest.rename(manifest.with_suffix(".kept"))
    try:
        output_of("cmake", "--install", BUILD, "--prefix", tmp_path / "my prefix")
        yield tmp_path / "my prefix"
    finally:
        manifest.unlink(missing_ok=True)
        if had_manifest:
            manifest.with_suffix(".kept").rename(manifest)


def check_cpp_example(prefix, scratch):
    source = prefix / "share/gnuradio/examples/mimopilot/cpp"
    configure = ["cmake", "-GNinja", "-S", source, "-B", scratch, f"-DCMAKE_PREFIX_PATH={prefix}"]
    without_checkout(*configure)
    without_checkout("cmake", "--build", scratch)
    mp.Link.preset("2x2").save_layout(layout := scratch / "link.layout")
    assert without_checkout(scratch / "hello", layout) == "kernels: hello\nblocks: hello\n"
    layout.write_text(layout.read_text().replace("\nfft_len 64", "\nfft_len 32"))
    assert "damaged" in without_checkout(scratch / "hello", layout, status=2)


def check_message_without_gnuradio(prefix):
    (packages,) = prefix.glob("lib/python*/*-packages")
    command = [sys.executable, "-S", "-m", "mimopilot_command", "loopback"]
    message = output_of(*command, status=1, env=OUTSIDE | {"PYTHONPATH": packages})
    assert "apt-get install gnuradio" in message
    assert "Traceback" not in message


def test_install_to_a_prefix_and_uninstall(prefix, tmp_path):
    check_install(prefix, tmp_path)
    check_cpp_example(prefix, tmp_path / "cpp")
    check_message_without_gnuradio(prefix)
    own = prefix / "share/gnuradio/examples/mimopilot/my own.grc"
    own.touch()
    output_of("flock", BUILD / "run.lock", "cmake", "--build", BUILD, "--target", "uninstall")
    left = {path for path in prefix.rglob("*") if path.is_file() or "mimopilot" in path.name}
    assert left == {own, own.parent}


@pytest.mark.skipif(not shutil.which("dpkg-deb"), reason="this system has no dpkg")
def test_debian_package(tmp_path):
    output_of("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path)
    (package,) = tmp_path.glob("gr-mimopilot_*.deb")
    depends = re.sub(r" \(.*?\)", "", output_of("dpkg-deb", "-f", package, "Depends").strip())
    assert {"gnuradio", "python3-scipy", "libhwy1"} < set(depends.split(", "))
    output_of("dpkg-query", "-W", *depends.split(", "))
    output_of("dpkg-deb", "-x", package, tmp_path / "root")
    assert (tmp_path / "root/usr/lib/python3/dist-packages/gnuradio/mimopilot").is_dir()
    assert not list(tmp_path.glob("root/**/gnuradio/__init__.py"))
    layers = shlex.quote(f"lowerdir={tmp_path}/root/usr:/usr")
    check_install("/usr", tmp_path, first=f"mount -t overlay overlay -o {layers} /usr")


def test_cmake_names_every_missing_library(tmp_path):
    hidden = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("Gnuradio", "hwy")]
    message = output_of("cmake", "-GNinja", "-S", ROOT, "-B", tmp_path, *hidden, status=1)
    assert "apt-get install gnuradio gnuradio-dev" in message
    assert "apt-get install libhwy-dev" in message
