"""A design in the user's own file: the worked example of docs/extending.md."""

import csv
import json
import os
import subprocess

import numpy as np
import pytest
from checkout import DOCS, EXAMPLES
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.settings import settings
from gnuradio.mimopilot.training import KINDS, Design, Training, register
from gnuradio.mimopilot.training.plugins import import_user_designs

EXAMPLE = EXAMPLES / "m_sequence.py"
LINK = ("--preset", "2x2", "--set", "training.kind=m_sequence", "--set", "estimator=ls")


def mimopilot(*arguments, status=0):
    environment = os.environ | {"MIMOPILOT_DESIGNS": str(EXAMPLE)}
    done = subprocess.run(
        ["mimopilot", *arguments, "--json"], capture_output=True, text=True, env=environment
    )
    assert done.returncode == status, done.stderr
    return json.loads(done.stdout)


def test_the_manual_shows_the_example_as_it_is():
    code = EXAMPLE.read_text().split('"""\n', 1)[1].strip()
    assert code in (DOCS / "extending.md").read_text()


def test_the_example_carries_data_with_the_error_that_is_predicted():
    predicted = mimopilot("design", *LINK)["nmse_db"]
    measured = mimopilot("loopback", *LINK)
    assert measured["frames_ok"] == measured["frames_sent"] == 100
    assert measured["nmse_db"] == pytest.approx(predicted, abs=0.5)


def test_the_examples_refusal_names_its_key():
    error = mimopilot("design", *LINK, "--set", "training.bits=5", status=2)["error"]
    assert "training.bits: 5 is too few for all antennas; use 6" in error


def test_campaign_workers_know_the_example(tmp_path):
    setup = tmp_path / "setup.yaml"
    setup.write_text("sweep: {link.training.bits: [6, 9]}\nframes: 20")
    mimopilot("campaign", setup, *LINK, "--out", tmp_path / "out", "--workers", "2")
    with (tmp_path / "out" / "results.csv").open(encoding="utf-8-sig") as table:
        short, long = (float(row["nmse_db"]) for row in csv.DictReader(table))
    assert short - long == pytest.approx(10 * np.log10(511 / 63), abs=1)


@pytest.mark.parametrize(("name", "words"), [("absent.py", "not a Python"), ("json.py", "rename")])
def test_a_file_that_cannot_be_imported_is_named(name, words, tmp_path, monkeypatch):
    (tmp_path / "json.py").write_text("raise SystemExit")
    monkeypatch.setenv("MIMOPILOT_DESIGNS", str(tmp_path / name))
    with pytest.warns(UserWarning, match=words):
        import_user_designs()


def test_a_built_in_kind_cannot_be_replaced():
    chu = KINDS["chu"]
    with pytest.raises(ValueError, match="built in"):
        register(type("Mine", (Design,), {"kind": "chu"}))
    with pytest.raises(TypeError, match="sets kind"):
        register(type("Nameless", (Design,), {}))
    assert KINDS["chu"] is chu


@pytest.mark.parametrize(
    ("blocks", "guard_len", "words"),
    [
        (np.eye(2, 64), 16, r"shape \[2, 64\]"),
        (np.ones((1, 1, 64)), 16, "2 antennas"),
        (np.full((2, 1, 64), np.nan), 16, "finite"),
        (np.eye(64)[[0, 32], None], 0, "guard of 0"),
        (np.ones((2, 1, 64)), 16, "cannot resolve"),
    ],
)
def test_the_slips_of_a_new_design_are_named(blocks, guard_len, words):
    @settings
    class Slip(Design):
        kind = "slip"

        def build(self, band):
            return Training(design=self, band=band, blocks=blocks, guard_len=guard_len)

    with pytest.raises(ValueError, match=words):
        mp.Link(tx_antennas=2, training=Slip())
