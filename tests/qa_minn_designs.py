"""Minn's designs, and ours under a limit on the peak-to-average ratio."""

import json
import re

import numpy as np
import pytest
from gnuradio import mimopilot as mp
from gnuradio.mimopilot import theory
from gnuradio.mimopilot.training import par_cost, par_optimised, par_published, par_search
from hypothesis import given
from hypothesis import strategies as st
from reference import channel_error
from reference.designs import distance_from_optimal, training_matrix
from threadpoolctl import threadpool_limits

POWERS = theory.tap_powers("exponential")
ORTHOGONAL = [
    *({"kind": kind} for kind in ("fdm", "cdm", "newman")),
    {"kind": "cdm", "phases": "schroeder"},
    *({"kind": "minn_pn", "number": number} for number in (1, 2, 3, 4)),
]
LIMITED = ["par_fd", "par_td", "par_optimised"]
SMALL = {"fft_len": 16, "tones": 14, "taps": 3, "tx_antennas": 2, "payload_bytes": 0}


def papers_link(antennas, kind, **options):
    return mp.Link(tones=64, taps=8, tx_antennas=antennas, training={"kind": kind} | options)


def error_db(link, cfo=0.1, step_variance=0.0):
    """Minn's NMSE of a tap, at an SNR of 10 dB."""
    noise = 0.1 * link.training.power
    error = channel_error.nmse(link, training_matrix(link), noise, POWERS, "ls", cfo, step_variance)
    return 10 * np.log10(error / link.taps)


def tones_of(link):
    return np.fft.fft(link.training.blocks[:, 0])


@given(
    fft_len=st.integers(16, 96),
    taps=st.integers(1, 12),
    antennas=st.lists(st.integers(1, 4), min_size=1, max_size=3),
)
def test_full_band_designs_are_orthogonal(fft_len, taps, antennas):
    for training in ORTHOGONAL:
        sizes = {"fft_len": fft_len, "tones": fft_len, "cp_len": taps, "tx_antennas": antennas}
        assert distance_from_optimal(mp.Link(training=training, **sizes)) < 1e-5


@given(
    fft_len=st.integers(16, 80),
    occupancy=st.floats(0.5, 1),
    cp_len=st.integers(0, 8),
    antennas=st.integers(1, 16),
    guard=st.sampled_from(["cp", "zp"]),
)
def test_designs_exist_for_any_link_and_keep_to_its_tones(
    fft_len, occupancy, cp_len, antennas, guard
):
    sizes = {"fft_len": fft_len, "tones": round(occupancy * fft_len), "cp_len": cp_len}
    for training in ORTHOGONAL:
        link = mp.Link(training=training, tx_antennas=antennas, guard=guard, **sizes)
        assert np.abs(np.delete(tones_of(link), link.used_bins, axis=1)).sum() < 1e-9


@pytest.mark.parametrize("preset", ["1x1", "2x2", "4x4"])
@pytest.mark.parametrize("kind", ["fdm", "cdm", "newman", "minn_pn", *LIMITED])
def test_each_kind_carries_data(preset, kind):
    link = mp.Link.preset(preset, training={"kind": kind})
    sent = np.pad(mp.transmit(link, b"training"), [(0, 0), (100, 100)])
    received, _ = mp.apply_channel(link, mp.Channel(snr_db=25, cfo=0.3), sent, starts=[100])
    assert [frame.payloads for frame in mp.receive(link, received)] == [[b"training"]]
    if kind in LIMITED:
        assert channel_error.oversampled_par_db(link) <= 6


def test_structures_are_those_of_the_papers():
    def shape(link):
        return tones_of(link) / np.abs(tones_of(link)).max()

    tone, antenna = np.arange(64), np.arange(2)[:, None]
    expected = {
        1: np.exp(-2j * np.pi * antenna * tone * 8 / 64),
        2: tone % 8 == 4 * antenna,
        3: (tone % 4 == 0) * np.exp(-2j * np.pi * antenna * (tone // 4) / 2),
        4: np.exp(-2j * np.pi * antenna * tone * 32 / 64),
    }
    for number, tones in expected.items():
        assert np.allclose(shape(papers_link(2, "minn_pn", number=number)), tones)
    assert np.allclose(shape(papers_link(1, "newman")), np.exp(1j * np.pi * tone**2 / 64))
    schroeder = np.exp(-1j * np.pi * tone * (tone + 1) / 64)
    assert np.allclose(shape(papers_link(1, "newman", phases="schroeder")), schroeder)


@pytest.mark.parametrize(
    ("antennas", "limit", "fd", "td", "optimised"),
    [
        (1, 6, -18.74, -23.04, -25.85),
        (1, 9, -19.04, -25.94, -27.18),
        (1, 12, -20.05, -26.86, -27.68),
        (4, 6, -16.76, -17.61, -19.21),
        (4, 9, -17.43, -18.63, -19.85),
        (4, 12, -17.90, -18.80, -19.87),
    ],
)
def test_reference_errors_under_a_par_limit(antennas, limit, fd, td, optimised):
    links = [papers_link(antennas, kind, max_par_db=limit) for kind in LIMITED]
    errors = [error_db(link) for link in links]
    assert errors[:2] == pytest.approx([fd, td], abs=0.01)
    assert errors[2] <= optimised + 0.02
    if limit == 6:
        assert min(errors[:2]) - errors[2] >= {1: 2.5, 4: 1.3}[antennas]
    assert max(map(channel_error.oversampled_par_db, links)) <= limit
    assert channel_error.oversampled_par_db(links[2], edge=+1) <= limit


@pytest.mark.parametrize(
    ("antennas", "newman", "impulse"), [(1, -17.97, -27.97), (4, -16.66, -20.34)]
)
def test_reference_errors_of_the_baselines(antennas, newman, impulse):
    assert error_db(papers_link(antennas, "newman")) == pytest.approx(newman, abs=0.01)
    assert error_db(papers_link(antennas, "minn_pn")) == pytest.approx(impulse, abs=0.01)


@pytest.mark.parametrize(
    ("fields", "limit"),
    [
        ({"tones": 64, "taps": 8, "tx_antennas": 8}, 3),
        ({"tones": 64, "taps": 8}, 18.1),
        ({"fft_len": 32, "guard": "zp", "tx_antennas": [1, 1]}, 4.5),
        ({"fft_len": 512, "tx_antennas": 2}, 6),
        ({"fft_len": 2048, "taps": 128}, 9),
    ],
)
def test_optimised_is_never_worse_than_the_published_designs(fields, limit):
    def error(kind):
        training = mp.Link(training={"kind": kind, "max_par_db": limit}, **fields).training
        assert theory.par_db(training.blocks) <= limit
        drift = theory.Oscillators(cfo=0.1)
        return theory.predicted_nmse(training, 0.1 * training.power, "ls", POWERS, drift)

    assert error("par_optimised") <= min(error("par_fd"), error("par_td")) * (1 + 1e-6)


def test_optimised_heeds_phase_noise():
    deaf, heeding = (papers_link(1, "par_optimised", cfo=0, linewidth=each) for each in (0, 0.05))
    variance = 2 * np.pi * 0.05 / 64
    assert error_db(heeding, 0, variance) < error_db(deaf, 0, variance) - 1


@pytest.mark.parametrize("guard", ["cp", "zp"])
def test_the_cost_is_the_predicted_error_and_has_its_gradient(guard):
    options = {"kind": "par_optimised", "symbols": 2, "linewidth": 0.01, "profile": [0, -3]}
    training = mp.Link(**SMALL | {"tx_antennas": 3}, guard=guard, training=options).training
    problem, base = training.design.problem(training.band), training.design.stored.samples
    predicted = theory.predicted_nmse(
        training, 0.1 * training.power, "ls", problem.powers, problem.oscillators
    )
    assert par_cost.exact_cost(problem)(base)[0] == pytest.approx(predicted, rel=1e-5)
    step = 1e-6 * np.random.default_rng(0).normal(size=2 * len(base)).view(complex)
    for cost in par_cost.exact_cost(problem), par_cost.approximate_cost(problem):
        slope = (cost(base + step)[0] - cost(base - step)[0]) / 2
        assert slope == pytest.approx(2 * np.vdot(cost(base)[1], step).real, rel=1e-4)


@pytest.mark.parametrize("kind", LIMITED)
@pytest.mark.parametrize("limit", [-3, 0.3])
def test_an_unreachable_limit_is_refused_with_one_that_works(kind, limit):
    with pytest.raises(ValueError, match=r"training\.max_par_db") as refusal:
        mp.Link(**SMALL, training={"kind": kind, "max_par_db": limit})
    nearest = float(re.search(r"use ([\d.]+) or more", str(refusal.value))[1])
    link = mp.Link(**SMALL, training={"kind": kind, "max_par_db": nearest})
    assert nearest - 0.5 < channel_error.oversampled_par_db(link) <= nearest


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"training": {"kind": "par_optimised", "symbols": 1}}, "symbols: .* at least 2"),
        ({"training": {"kind": "fdm", "symbols": 1}}, "symbols: .* at least 2"),
        ({"training": {"kind": "fdm", "sets": 3}}, "sets: .* use 2"),
        ({"training": "newman", "tones": 12, "taps": 16}, "set taps to 12"),
    ],
)
def test_impossible_sizes_name_the_nearest(fields, message):
    with pytest.raises(ValueError, match=message):
        mp.Link.preset("4x4", **fields)


def stored_description():
    return json.loads(json.dumps(mp.Link(**SMALL, training="par_optimised").to_dict()))


def test_the_search_repeats_exactly_with_any_number_of_threads():
    def designed(threads):
        par_search.optimised_base.cache_clear()
        par_published.candidates.cache_clear()
        with threadpool_limits(threads):
            return mp.Link.preset("1x1", training="par_optimised").training.waveform

    assert np.array_equal(designed(1), designed(2))


def test_stored_samples_are_used_without_a_search(monkeypatch, tmp_path):
    link, description = mp.Link(**SMALL, training="par_optimised"), stored_description()
    link.save(tmp_path / "link.yaml")
    monkeypatch.setattr(par_optimised, "optimised_base", None)
    for copy in mp.Link.from_dict(description), mp.Link.load(tmp_path / "link.yaml"):
        assert copy == link
        assert np.array_equal(copy.training.waveform, link.training.waveform)
        assert copy.replace(modulation="bpsk").training.design == link.training.design


@pytest.mark.parametrize(
    "change",
    [
        {"taps": 2},
        {"tones": 12},
        {"tx_antennas": 1},
        {"training.max_par_db": 4},
        {"training.cfo": 0},
    ],
    ids=str,
)
def test_a_change_designs_afresh(change):
    stored = mp.Setup(link=stored_description()).changed(change).link
    fresh = mp.Setup(link=SMALL | {"training": "par_optimised"}).changed(change).link
    assert np.array_equal(stored.training.waveform, fresh.training.waveform)
    assert stored.to_dict()["training"]["stored"] != stored_description()["training"]["stored"]


@pytest.mark.parametrize("key", ["samples", "made_for"])
def test_edited_samples_are_refused(key):
    description = stored_description()
    stored = description["training"]["stored"]
    stored[key] = stored[key][::-1]
    with pytest.raises(ValueError, match=r"training\.stored: has changed .* delete"):
        mp.Link.from_dict(description)
