"""Hopping pilots in the paper's setting: against its equations, its bounds and its baselines."""

import numpy as np
import pytest
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.theory import hopping_bounds, predicted_nmse, tap_powers
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx
from reference import hopping as model

POWERS = tap_powers("hiperlan2-b")


def paper_link(blocks=64, pilots=8, antennas=2, estimator="ls", **options):
    training = {"kind": "hopping", "symbols": blocks, "placement": "block", **options}
    band = {"cp_len": 15, "taps": 16, "tones": 64, "payload_bytes": 50}
    return mp.Link(
        **band, tx_antennas=antennas, pilots=pilots, estimator=estimator, training=training
    )


def gaussian(rng, *shape):
    return rng.normal(size=(*shape, 2)) @ [1, 1j] / np.sqrt(2)


def faded(link, frames, seed=0):
    shape = (frames, link.rx_antennas, link.total_tx_antennas, len(POWERS))
    return gaussian(np.random.default_rng(seed), *shape) * np.sqrt(POWERS)


def noise_at(link, snr_db):
    return link.frame.rms**2 / 10 ** (snr_db / 10)


def ramp(link, cfo):
    turns = np.multiply.outer(cfo, np.arange(link.frame_len)) / link.fft_len
    return np.exp(2j * np.pi * turns)


def received(link, taps, snr_db, cfo=0.0):
    """[frame, rx, sample], with one `cfo`, one for each frame, or one for each [frame, rx]."""
    rng, size = np.random.default_rng(1), 1 << link.frame_len.bit_length()
    sent = [mp.transmit(link, rng.bytes(link.payload_bytes)) for _ in taps]
    spectra = np.einsum("frtk,ftk->frk", np.fft.fft(taps, size), np.fft.fft(sent, size))
    samples = np.fft.ifft(spectra)[..., : link.frame_len]
    samples = samples * ramp(link, cfo[:, None] if np.ndim(cfo) == 1 else cfo)
    return samples + gaussian(rng, *samples.shape) * np.sqrt(noise_at(link, snr_db))


def anywhere(frames):
    return np.linspace(-31.7, 31.9, frames)


def decibels(power):
    return 10 * np.log10(power)


def channel_error(link, samples, cfo, taps):
    cir = mp.estimate_channel(link, samples / ramp(link, cfo[:, None]))
    return np.mean(np.sum(np.abs(cir - taps) ** 2, axis=-1))


def test_nulls_and_pilots_lie_where_the_paper_puts_them():
    link = paper_link(32, pilots=2)
    sent = mp.transmit(link, b"hop")
    spectra = np.fft.fft(model.windows(link, sent), norm="ortho") / link.frame.tone_amplitude
    hops = enumerate(model.hops(link, 32))
    sizes = np.abs([np.roll(spectra[:, block], -hop, axis=1) for block, hop in hops])
    expected = np.c_[np.eye(2), np.full((2, 61), np.sqrt(0.5)), np.zeros(2)]
    assert_allclose(sizes, [expected] * 32, atol=1e-5)


def test_with_a_guard_band_they_hop_over_every_used_tone_and_no_other():
    link = mp.Link.preset("hopping", payload_bytes=600)
    tone_map = link.frame.tone_map
    for bins in np.hstack([tone_map.data_bins, tone_map.pilot_bins, tone_map.null_bins]):
        assert_array_equal(np.sort(bins), np.sort(link.used_bins))
    assert set(tone_map.null_bins.flat) == set(link.used_bins)

    sent = np.fft.fft(model.windows(link, mp.transmit(link, b"hop")))
    training = np.fft.fft(link.training.blocks)
    places = np.s_[:, np.arange(link.frame.symbols)[:, None], tone_map.pilot_bins]
    assert_allclose(sent[places], training[places], atol=1e-5)


def test_the_null_search_finds_the_least_cost_of_a_line_search(vector_target):
    link = paper_link(16, method="printed")
    samples = received(link, faded(link, 6), 10, anywhere(6))
    expected = [model.least_null_cost(link, frame) for frame in samples]
    assert_allclose(mp.estimate_cfo(link, samples), expected, atol=2e-4)


@pytest.mark.parametrize("estimator", ["ls", "lmmse"])
@pytest.mark.parametrize(("blocks", "pilots"), [(16, 2), (21, 8)])
def test_channel_estimates_are_those_of_the_equations(estimator, blocks, pilots):
    link, powers = paper_link(blocks, pilots, estimator=estimator), 0.7 ** np.arange(16)
    [samples], noise = received(link, faded(link, 1), 5), noise_at(link, 5)
    expected = model.estimate_channel(link, samples, noise * (estimator == "lmmse"), powers)
    assert_allclose(mp.estimate_channel(link, samples, noise, powers), expected, atol=1e-4)


def test_the_printed_tracker_is_that_of_the_equation():
    link = paper_link(32, tracker="printed")
    taps = faded(link, 1)
    [samples], frame = received(link, taps, 20, 0.01), mp.kernel.rx_frame(link)
    frame.samples[:], frame.cir[:] = samples.ravel(), taps.ravel()
    mp.kernel.deframer(link).process(frame)
    mp.kernel.phase_tracker(link).process(frame)
    # The tracker weighs each antenna by the noise that it measures there.
    assert_allclose(frame.rotations[::2], model.block_phases(link, samples, taps[0]), atol=0.01)


@pytest.mark.parametrize("snr_db", [10, 20, 30])
@pytest.mark.parametrize(("blocks", "placement"), [(16, "spread"), (64, "spread"), (64, "block")])
def test_the_channel_error_is_within_half_a_db_of_that_at_a_known_cfo(blocks, placement, snr_db):
    link = paper_link(blocks, placement=placement)
    taps, cfo = faded(link, 60), anywhere(60)
    samples = received(link, taps, snr_db, cfo)
    found = channel_error(link, samples, mp.estimate_cfo(link, samples), taps)
    assert decibels(found / channel_error(link, samples, cfo, taps)) < 0.5


def test_the_method_as_printed_loses_twenty_db_there():
    link = paper_link(method="printed")
    taps, cfo = faded(link, 60), anywhere(60)
    samples = received(link, taps, 10, cfo)
    found = channel_error(link, samples, mp.estimate_cfo(link, samples), taps)
    assert decibels(found / channel_error(link, samples, cfo, taps)) == approx(21, abs=2)


@pytest.mark.parametrize(("hop_nulls", "least", "most"), [(True, 0, 0), (False, 10, 40)])
def test_only_nulls_that_hop_are_told_from_a_null_of_the_channel(hop_nulls, least, most):
    link = paper_link(antennas=1, pilots=4, method="printed", hop_nulls=hop_nulls)
    taps = np.tile([1, -np.exp(2j * np.pi * 19 / 64)], (40, 1, 1, 1)) / np.sqrt(2)
    assert 19 in paper_link().frame.tone_map.null_bins
    errors = mp.estimate_cfo(link, received(link, taps, 40, anywhere(40))) - anywhere(40)
    assert least <= np.sum(np.abs(errors) > 0.1) <= most


@pytest.mark.parametrize(("fft_len", "oversampling"), [(64, 2), (256, 1), (1024, 1)])
@pytest.mark.parametrize("method", ["refined", "printed"])
def test_a_guard_band_does_not_hide_the_nulls(fft_len, oversampling, method):
    link = mp.Link.preset(
        "hopping", fft_len=fft_len, oversampling=oversampling, training={"method": method}
    )
    cfo = anywhere(12) * fft_len / 64
    found = mp.estimate_cfo(link, received(link, faded(link, 12)[..., :8], 20, cfo))
    assert_allclose(found, cfo, atol=0.05)


def test_the_search_keeps_to_max_cfo():
    link = paper_link(method="printed").replace(max_cfo=4)
    near, far = mp.estimate_cfo(link, received(link, faded(link, 2), 20, np.array([-3.9, 20])))
    assert near == approx(-3.9, abs=0.02) and abs(far) < 5


def test_the_adaptive_estimator_nears_the_search_from_a_coarse_start():
    link = paper_link(method="adaptive")
    cfo = 7 + np.linspace(-0.3, 0.3, 60)
    samples = received(link, faded(link, 60), 20, cfo)
    adaptive = np.mean((mp.estimate_cfo(link, samples, start=7) - cfo) ** 2)
    searched = np.mean((mp.estimate_cfo(paper_link(method="printed"), samples) - cfo) ** 2)
    assert 0 < decibels(adaptive / searched) < 6


def test_each_station_of_a_broadcast_finds_its_own_offset():
    link, cfo = paper_link(), np.c_[anywhere(20), -anywhere(20) / 3]
    samples = received(link, faded(link, 20), 15, cfo)
    assert_allclose(mp.estimate_cfo(link, samples, each_antenna=True), cfo, atol=1e-3)


@pytest.mark.parametrize("estimator", ["ls", "lmmse"])
def test_channel_errors_meet_the_papers_formulas(estimator):
    link = paper_link(16, pilots=2, estimator=estimator)
    taps, noise = faded(link, 200), noise_at(link, 5)
    cir = mp.estimate_channel(link, received(link, taps, 5), noise, POWERS)
    terms = {"pilot_snr": link.frame.tone_amplitude**2 / noise, "pilots": 16, "pairs": 4}
    if estimator == "ls":
        bound = hopping_bounds.ls_error(16, **terms)
    else:
        bound = hopping_bounds.lmmse_error(POWERS, **terms)
    assert np.sum(np.abs(cir - taps) ** 2) / 200 == approx(bound, rel=0.04)
    assert 4 * predicted_nmse(link.training, noise, estimator, POWERS) == approx(bound, rel=1e-3)


def test_the_cfo_bounds_agree_and_have_the_reference_value():
    sizes = {"fft_len": 64, "cp_len": 15, "blocks": 64}
    simple = hopping_bounds.cfo_bound_for_many_blocks(10, rx_antennas=2, **sizes)
    exact = hopping_bounds.cfo_bound(np.ones((2, 63)), 0.1, **sizes)
    assert decibels(simple) == approx(-121.4, abs=0.05)
    assert decibels(exact / simple) == approx(0, abs=0.1)


def test_morelli_mengali_meets_its_bound_and_wraps_past_its_range():
    rng, n = np.random.default_rng(0), np.arange(128)
    block = np.tile(np.exp(1j * np.pi * n[:16] ** 2 / 16), 8)
    noisy = block * np.exp(2j * np.pi * 1.3 * n / 64) + 0.1 * gaussian(rng, 2000, 1, 128)
    variance = np.mean((mp.morelli_mengali_cfo(noisy, 8, 64) - 1.3) ** 2)
    assert variance == approx(3 / (2 * np.pi**2 * 128 * 100 * (1 - 1 / 64)) / 4, rel=0.1)
    beyond = block * np.exp(2j * np.pi * 2.5 * n / 64)
    assert mp.morelli_mengali_cfo(beyond, 8, 64) == approx(-1.5)


@pytest.mark.parametrize("method", ["refined", "printed", "adaptive"])
@pytest.mark.parametrize("value", [0, np.nan, 1, 3e38])
def test_samples_without_a_frame_give_a_finite_offset(method, value):
    link = paper_link(16, method=method)
    assert np.isfinite(mp.estimate_cfo(link, np.full((2, link.frame_len), value, complex)))


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"payload_bytes": 0}, "payload_bytes: .*use at least 1"),
        ({"pilots": 5}, "pilots: .*use 6"),
        ({"tx_antennas": [1, 1]}, "training.kind: .*each user has its own"),
        ({"training": {"nulls": 44}}, "training.nulls: .*leave none"),
        ({"training": {"step": 0}}, "training: .*cannot resolve 16 taps"),
        ({"training": {"step": 0}, "guard": "zp"}, "training: .*cannot resolve 16 taps"),
        ({"training": {"method": "best"}}, "training.method: .*refined"),
        ({"preamble": False, "guard": "zp"}, "preamble: .*cyclic prefixes"),
        ({"preamble": False, "cp_len": 64}, "preamble: .*from 4 to 32"),
    ],
)
def test_an_impossible_link_is_explained(fields, message):
    with pytest.raises(ValueError, match=message):
        mp.Link.preset("hopping", **fields)
