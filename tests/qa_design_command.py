"""`mimopilot design`."""

import json
import re
import shlex

import numpy as np
import pytest
import scipy.io
from checkout import DOCS
from click.testing import CliRunner
from gnuradio import mimopilot as mp
from gnuradio.mimopilot import theory
from gnuradio.mimopilot.cli.design import design
from gnuradio.mimopilot.training import KINDS
from reference import channel_error
from reference.designs import training_matrix

SMALL = "--set fft_len=16 --set tones=12 --set taps=3 --set tx_antennas=2 --set payload_bytes=20"


def text(arguments):
    return CliRunner().invoke(design, shlex.split(arguments), catch_exceptions=False).stdout


def data(arguments):
    return json.loads(text(f"{arguments} --json"))


pytestmark = pytest.mark.usefixtures("in_tmp_path")


def test_one_design_is_predicted_in_the_setups_channel():
    result = data(
        "--preset 2x2 --set estimator=ls --set channel.snr_db=15 --set channel.cfo=0.01 "
        "--set channel.linewidth_hz=20 --set channel.rx_linewidth_share=1 "
        "--set channel.profile=[0,-6] --set channel.doppler_hz=5"
    )
    link = mp.Link.preset("2x2")
    model = (link, training_matrix(link), link.frame.power / 10**1.5, theory.tap_powers([0, -6]))
    drifting = channel_error.nmse(*model, "ls", 0.01, 2 * np.pi * 20 / link.sample_rate)
    assert result["nmse_db"] == pytest.approx(10 * np.log10(drifting), abs=0.01)
    steady = 10 * np.log10(channel_error.nmse(*model))
    assert result["nmse_noise_db"] == pytest.approx(steady, abs=0.01)
    assert steady < result["nmse_tracked_db"] < result["nmse_db"]
    assert result["par_db"] == pytest.approx(channel_error.oversampled_par_db(link), abs=1e-3)
    assert result["overhead"] == 320 / link.frame_len
    assert result["not_predicted"] == ["doppler_hz"]


def test_no_noise_and_one_path():
    assert data(f"{SMALL} --set channel.snr_db=none --set channel.profile=awgn")["nmse_db"] < -100


def test_a_comparison_is_ranked_and_plotted(tmp_path):
    arguments = (
        f"{SMALL} --set channel.cfo=0.1 --compare newman,impulse --common-phase "
        "--compare '{kind: par_td, max_par_db: 7}'"
    )
    rows = data(f"{arguments} --plot designs.png")["designs"]
    assert [row["label"] for row in rows] == ["impulse", "par_td 7 dB", "newman"]
    assert [row["nmse_db"] for row in rows] == sorted(row["nmse_db"] for row in rows)
    assert (tmp_path / "designs.png").read_bytes().startswith(b"\x89PNG")
    assert re.search(r"newman.*\nimpulse.*past the PAR limit", text(f"{arguments} --max-par-db 8"))


def test_the_recommendation_keeps_the_constraints_and_is_one_key_away():
    setup = f"{SMALL} --set channel.cfo=0.02"
    arguments = f"{setup} --max-par-db 4 --max-overhead 8"
    rows = data(arguments)["designs"]
    assert len({row["training"]["kind"] for row in rows}) >= 4
    assert all(row["par_db"] <= 4 and row["overhead"] <= 0.08 for row in rows)
    assert all(row["out_of_band"] < 0.01 for row in rows)
    errors = [round(row["nmse_tracked_db"], 1) for row in rows]
    assert errors == sorted(errors)
    key = re.search(r"To use the first: (.*)", text(arguments))[1]
    assert data(f"{setup} {key}")["training"] == rows[0]["training"]


@pytest.mark.parametrize("kind", ["hopping", "lambda_shift"])
def test_by_default_a_recommendation_costs_no_more_than_the_links_own_training(kind):
    setup = f"{SMALL} --set training.kind={kind}"
    own, rows = data(setup)["overhead"], data(f"{setup} --recommend")["designs"]
    assert kind in {row["training"]["kind"] for row in rows}
    assert all(0.5 * own < row["overhead"] <= own for row in rows)


def test_a_recommendation_needs_no_backoff_and_tries_even_lengths_for_alamouti():
    rows = data("--set taps=2 --set tx_antennas=2 --set training.symbols=9 --recommend")["designs"]
    assert {row["backoff_db"] for row in rows} == {0}
    assert {row["label"]: row["blocks"] for row in rows}["alamouti"] == 8


def test_a_link_that_takes_no_other_training_says_why():
    with pytest.raises(ValueError, match=r"no other training .* set preamble to true"):
        text("--preset wifi-ltf --recommend")


@pytest.mark.parametrize("impossible", ["--max-par-db -1", "--max-overhead 0.1"])
def test_impossible_constraints_name_some_that_work(impossible):
    setup = f"{SMALL} --set training.symbols=1"
    with pytest.raises(ValueError, match="or more") as refusal:
        text(f"{setup} {impossible}")
    nearest = re.search(r"use (.*) or more", str(refusal.value))[1]
    assert data(f"{setup} {nearest}")["designs"]


def test_exports_hold_the_samples_and_the_link():
    endings = ("npy", "mat", "cf32", "ci16", "yaml")
    exports = " ".join(f"--export out.{ending}" for ending in endings)
    link = mp.Link.from_dict(data(f"{SMALL} --set training.kind=par_optimised {exports}")["link"])
    waveform, mat = link.training.waveform, scipy.io.loadmat("out.mat")
    assert np.array_equal(np.load("out.npy"), waveform)
    assert np.array_equal(mat["waveform"], waveform)
    assert np.array_equal(np.fromfile("out.cf32", "<c8").reshape(-1, 2).T, waveform)
    integers = np.fromfile("out.ci16", "<i2").reshape(-1, 2, 2)
    assert np.allclose((integers @ [1, 1j]).T / 32767, waveform, atol=3e-5)
    assert mp.Link.from_dict(json.loads(mat["link"][0])) == link
    assert mp.Link.load("out.yaml") == mp.Link.load("out.cf32.yaml") == link


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--export good.npy --export bad.txt", "choose from .npy"),
        ("--export good.npy --plot missing/plot.png", "no folder missing"),
        ("--plot plot.doc", "use .png"),
        ("--compare newmann", "did you mean 'newman'"),
        ("--compare '{kind: fdm, set: 2}'", "did you mean 'sets'"),
        ("--compare fdm --recommend", "leave out"),
        ("--max-par-db low", "not a number"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(arguments, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        text(arguments)
    assert not list(tmp_path.iterdir())


def test_the_manuals_table_is_what_its_command_prints():
    page = (DOCS / "choosing-a-design.md").read_text().partition("## Compare some")[2]
    arguments = re.search(r"\./run design (.*?)```", page.replace("\\\n", ""), re.DOTALL)[1]
    printed = text(arguments.replace("--plot designs.png", "")).split("\n\n")[1].splitlines()[1:]
    table = re.findall(r"^\| `.*", page.partition("![")[0].replace("−", "-"), re.MULTILINE)
    assert [re.findall(r"[^|` ]+", row) for row in table] == [row.split() for row in printed]


def test_the_reference_names_every_kind_and_option():
    named = set(re.findall(r"`(\w+)`", (DOCS / "training.md").read_text()))
    assert {*KINDS, *(key for kind in KINDS.values() for key in kind.docs())} <= named
