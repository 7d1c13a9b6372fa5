"""Predictions against a dense model, and against the papers' values."""

import numpy as np
import pytest
from gnuradio import mimopilot as mp
from gnuradio.mimopilot import theory
from gnuradio.mimopilot.theory import Oscillators, as_printed, averaged, estimators, prediction
from reference import channel_error
from reference.designs import training_matrix

POWERS = theory.tap_powers("exponential")


def db(power):
    return 10 * np.log10(power)


def full_band(antennas, taps=8, **training):
    return mp.Link(tones=64, taps=taps, tx_antennas=antennas, training={"symbols": 1} | training)


LINKS = {
    "guard band": {"tx_antennas": 2, "training": {"symbols": 2}},
    "zero padded": {"tx_antennas": 2, "guard": "zp", "training": {"kind": "random", "symbols": 2}},
    "near singular": {"tx_antennas": 2, "training": {"symbols": 1, "spacing": "taps"}},
    "postamble": {"tx_antennas": 2, "payload_bytes": 10, "training": {"kind": "golay_set"}},
    "odd block": {"tx_antennas": [1, 1], "training": {"kind": "chu", "length": 37}},
}


@pytest.mark.parametrize("name", LINKS)
@pytest.mark.parametrize("estimator", ["ls", "lmmse"])
@pytest.mark.parametrize(("cfo", "linewidth"), [(0, 0), (0.03, 0), (-0.02, 0.004)])
def test_closed_form_equals_the_dense_model(name, estimator, cfo, linewidth):
    link = mp.Link(**LINKS[name])
    seen = theory.observe(link.training, link.frame.training_starts)
    oscillators = Oscillators(cfo=cfo, linewidth=linewidth)
    expected = channel_error.nmse(
        link, training_matrix(link), 4e-4, POWERS, estimator, cfo, 2 * np.pi * linewidth / 64
    )
    predicted = theory.predicted_nmse(seen, 4e-4, estimator, POWERS, oscillators)
    assert predicted == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("name", ["guard band", "zero padded"])
@pytest.mark.parametrize("estimator", ["ls", "lmmse"])
def test_the_path_of_large_links_agrees_with_the_closed_form(name, estimator, monkeypatch):
    training = mp.Link(**LINKS[name]).training
    drift = Oscillators(cfo=0.004, cfo_spread=0.005, linewidth=1e-4, rx_share=0.3)
    exact = theory.predicted_nmse(training, 4e-4, estimator, POWERS, drift)
    monkeypatch.setattr(prediction, "is_affordable", lambda *_: False)
    monkeypatch.setattr(estimators, "MAX_INVERTED", 0)
    # A link this small needs more draws than a large one gets.
    monkeypatch.setattr(averaged, "_ITERATED_SAMPLES", 1 << 20)
    drawn = theory.predicted_nmse(training, 4e-4, estimator, POWERS, drift)
    assert drawn != exact
    assert db(drawn) == pytest.approx(db(exact), abs=0.1)


def test_the_largest_link_is_predicted():
    training = mp.Link(fft_len=8192, tones=8192, tx_antennas=16, payload_bytes=0).training
    energy = np.sum(np.abs(training.blocks[0]) ** 2)
    predicted = theory.predicted_nmse(training, 1e-3, "ls", POWERS)
    assert db(predicted) == pytest.approx(db(1e-3 * 2048 / energy), abs=0.05)


def test_taps_past_the_window_are_missed():
    training = full_band(1, taps=4).training
    assert theory.predicted_nmse(training, 0, "ls", POWERS) == pytest.approx(POWERS[4:].sum())


def test_an_orthogonal_training_has_the_bounds_of_golay_14():
    training = full_band(4).training
    energy = 64 * training.power / 4
    assert theory.cramer_rao_nmse(training, 0.01) == pytest.approx(8 * 0.01 / energy)
    bayesian = np.sum(1 / (energy / 0.01 + 1 / POWERS))
    assert theory.cramer_rao_nmse(training, 0.01, POWERS) == pytest.approx(bayesian)


def test_the_cfo_bound_is_that_of_the_fisher_matrix():
    link = mp.Link(**LINKS["guard band"])
    matrix = training_matrix(link)
    slopes = 2 * np.pi * channel_error.sample_times(link)[:, None] / 64 * matrix
    unexplained = slopes - matrix @ np.linalg.lstsq(matrix, slopes, rcond=None)[0]
    information = np.sum(np.abs(unexplained) ** 2 * np.tile(np.pad(POWERS, (0, 8)), 2))
    bound = theory.cramer_rao_cfo(link.training, 0.01, POWERS, rx_antennas=3)
    assert bound == pytest.approx(0.01 / (2 * 3 * information), rel=1e-4)
    assert theory.cramer_rao_cfo(full_band(8).training, 0.01) == np.inf


@pytest.mark.parametrize(
    ("options", "term", "sampled", "oversampled"),
    [
        ({"base": "chirp"}, -16.91, 0.00, 2.59),
        ({"base": "golay"}, -17.15, 2.60, 2.99),
        ({"base": "flat"}, -26.29, 18.06, 18.06),
        ({"base": "flat", "shift": "advance"}, -17.16, 18.06, 18.06),
    ],
)
def test_chi_cfo_term_and_par(options, term, sampled, oversampled):
    training = full_band(2, taps=16, **options).training
    predicted = 2 * theory.predicted_nmse(training, 0, "ls", POWERS, Oscillators(cfo_spread=0.05))
    assert db(predicted) == pytest.approx(term, abs=0.01)
    assert db(as_printed.chi_cfo_term(training, POWERS, 0.05)) == pytest.approx(term, abs=0.01)
    assert theory.par_db(training.blocks, 1) == pytest.approx(sampled, abs=0.01)
    assert theory.par_db(training.blocks) == pytest.approx(oversampled, abs=0.01)


def test_chi_44_as_printed_counts_the_symbol_offset_twice():
    training = full_band([2, 2], taps=16, symbols=2).training
    predicted = 4 * theory.predicted_nmse(training, 0, "ls", POWERS, Oscillators(cfo_spread=0.05))
    assert predicted == pytest.approx(0.221, abs=1e-3)
    assert as_printed.chi_cfo_term(training, POWERS, 0.05) == pytest.approx(0.500, abs=1e-3)


def test_chi_phase_noise_term_differs_only_by_the_edge_effect():
    training = full_band([1, 1], symbols=2).training

    def both(powers, tx, rx):
        ends = Oscillators(linewidth=tx + rx, rx_share=rx / (tx + rx))
        ours = 2 * theory.predicted_nmse(training, 0, "blue", powers, ends)
        return ours, as_printed.chi_phase_noise_term(training, powers, tx, rx)

    assert np.isclose(*both(POWERS, 0, 0.01))
    assert np.isclose(*both(np.ones(1), 0.02, 0.01))
    ours, printed = both(POWERS, 0.02, 0.01)
    assert 0.01 < db(printed / ours) < 0.2


@pytest.mark.parametrize(
    ("antennas", "cfo", "step_variance", "excess"),
    [(1, 0.1, 0.0025, 3.359e-4), (2, 0.1, 0.01, 6.574e-3), (8, 0.01, 0.0025, 8.962e-3)],
)
def test_minn_pn_35(antennas, cfo, step_variance, excess):
    training = full_band(antennas, kind="minn_pn").training
    drift = Oscillators(cfo=cfo, linewidth=step_variance * 64 / (2 * np.pi))
    predicted = theory.predicted_nmse(training, 0, "ls", POWERS, drift) / 8
    assert predicted == pytest.approx(excess, rel=1e-3)
    printed = as_printed.minn_excess_nmse(64, antennas, POWERS, cfo, step_variance)
    assert printed == pytest.approx(excess, rel=1e-3)


@pytest.mark.parametrize(
    ("antennas", "base", "raw", "tracked"),
    [
        (1, "flat", -35.8, -38.3),
        (1, "chirp", -9.4, -17.2),
        (4, "flat", -16.2, -21.4),
        (4, "chirp", -9.0, -15.4),
    ],
)
def test_with_and_without_the_common_phase(antennas, base, raw, tracked):
    arguments = (full_band(antennas, base=base).training, 0, "ls", POWERS, Oscillators(cfo=0.1))
    assert db(theory.predicted_nmse(*arguments)) == pytest.approx(raw, abs=0.15)
    without = theory.predicted_nmse(*arguments, common_phase=False)
    assert db(without) == pytest.approx(tracked, abs=0.15)


@pytest.mark.parametrize(
    ("cfo", "between", "floor"),
    [(0.001, 0, -53.5), (0.001, 1600, -29.5), (0.01, 0, -33.4), (0.01, 1600, -7.2)],
)
def test_the_floor_of_golay_halves_that_are_out_of_phase(cfo, between, floor):
    training = mp.Link(tones=64, tx_antennas=2, training="golay_set").training
    seen = theory.observe(training, np.array([0, 80 + between]))
    error = theory.predicted_nmse(seen, 0, "ls", POWERS, Oscillators(cfo=cfo), common_phase=False)
    assert db(error) == pytest.approx(floor, abs=0.15)


def test_the_golay_papers_counts_of_operations():
    assert as_printed.golay_additions(128, 4, 32) == (3532, 32640)
    fast, direct = as_printed.golay_multiplications(64, 8, 16)
    assert 1 - fast / direct == pytest.approx(0.91, abs=0.005)


def test_profiles():
    assert db(POWERS[1] / POWERS[0]) == pytest.approx(-3)
    assert theory.tap_powers("HiperLAN2 B")[[0, 1, 12, 15]] == pytest.approx(
        [0.260, 0.244, 0, 6.02e-4], rel=5e-3
    )
    assert theory.tap_powers([0, "-10 dB"]) == pytest.approx([10 / 11, 1 / 11])
    with pytest.raises(ValueError, match="did you mean 'exponential'"):
        theory.parse_profile("exponentail")


@pytest.mark.parametrize(
    ("arguments", "key"),
    [
        ((-1,), "noise_variance"),
        ((1, "ml"), "estimator"),
        ((1, "ls", [0, -3]), "tap_powers"),
        ((1, "ls", None, [Oscillators()] * 3), "oscillators"),
    ],
)
def test_bad_arguments_are_named(arguments, key):
    with pytest.raises(ValueError, match=key):
        theory.predicted_nmse(mp.Link().training, *arguments)
