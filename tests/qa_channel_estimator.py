"""The deframer and the channel estimator, against dense algebra and theory."""

import numpy as np
import pytest
from gnuradio import mimopilot as mp
from reference.receive import (
    error_db,
    faded_taps,
    gaussian,
    linear_estimate,
    on_used_bins,
    through,
)
from streams import all_users

# Between them: the diagonal, the Cholesky and the gradient solver; joined and separate antennas.
LINKS = {
    "full band": {"tones": 64},
    "guard band": {},
    "zero padded": {"guard": "zp"},
    "shared symbol": {"training": {"symbols": 1}},
    "random": {"training": {"kind": "random", "symbols": 2}},
    "postamble": {"training": {"kind": "golay_set"}},
    "odd size": {"fft_len": 75, "cp_len": 11},
    "long response": {"fft_len": 1200},
}


def noisy_frame(link, noise, rng):
    samples = through(link, all_users(link), faded_taps(link, rng))[:, : link.frame_len]
    return samples + np.sqrt(noise) * gaussian(rng, *samples.shape)


def score(link, frames=300, **channel):
    return mp.simulate(link, mp.Channel(**channel), frames=frames).summary()


@pytest.mark.parametrize("guard", ["cp", "zp"])
def test_the_deframer_transforms_each_symbol(guard, vector_target):
    link = mp.Link(fft_len=50, cp_len=9, taps=7, guard=guard, rx_antennas=2, payload_bytes=30)
    frame = mp.kernel.rx_frame(link)
    frame.samples[:] = gaussian(np.random.default_rng(0), frame.samples.size)
    mp.kernel.deframer(link).process(frame)

    symbols = frame.samples.reshape(2, -1)[:, link.frame.data_start :].reshape(2, -1, 59).copy()
    if guard == "zp":
        symbols[..., :6] += symbols[..., 50:56]
    bodies = symbols[..., :50] if guard == "zp" else symbols[..., 9:]
    np.testing.assert_allclose(frame.grid, np.fft.fft(bodies, norm="ortho").ravel(), atol=1e-5)


@pytest.mark.parametrize("name", LINKS)
def test_lmmse_is_the_dense_formula(name, vector_target):
    link, noise = mp.Link(tx_antennas=2, payload_bytes=10, **LINKS[name]), 4e-4
    samples = noisy_frame(link, noise, np.random.default_rng(1))
    profile = 0.5 * 0.8 ** np.arange(link.taps) + 1e-4
    cir = mp.estimate_channel(link, samples, noise=noise, profile=profile)
    dense = linear_estimate(link, samples, noise / profile)
    if name == "long response":
        # The gradient solver stops once the band is 20 dB below the error that noise causes.
        assert error_db(on_used_bins(link, cir), on_used_bins(link, dense)) < -45
    else:
        assert error_db(cir, dense) < -70


@pytest.mark.parametrize("name", LINKS)
def test_ls_is_the_dense_formula(name):
    link = mp.Link(tx_antennas=2, payload_bytes=10, estimator="ls", **LINKS[name])
    samples = noisy_frame(link, 4e-6, np.random.default_rng(2))
    dense = linear_estimate(link, samples, np.full(link.taps, 1e-9))
    measured = mp.estimate_channel(link, samples)
    assert error_db(on_used_bins(link, measured), on_used_bins(link, dense)) < -55


@pytest.mark.parametrize("snr_db", [0, 10, 20, 30])
@pytest.mark.parametrize("preset", ["1x1", "2x2", "4x4", "golay-cp", "golay-zp"])
def test_ls_reaches_its_theory_with_unknown_timing_and_offset(preset, snr_db):
    result = score(mp.Link.preset(preset, estimator="ls"), snr_db=snr_db, cfo=0.3)
    assert result["nmse_db"] == pytest.approx(result["nmse_bound_db"], abs=0.3)


@pytest.mark.parametrize("preset", ["golay-cp", "golay-zp"])
@pytest.mark.parametrize("snr_db", [5, 30])
def test_golay_frames_stay_near_the_lmmse_bound(preset, snr_db):
    result = score(mp.Link.preset(preset), snr_db=snr_db, cfo=0.3)
    assert result["nmse_db"] == pytest.approx(result["nmse_bound_db"], abs=1)


def test_lmmse_learns_a_short_profile():
    link = mp.Link.preset("2x2", payload_bytes=50)
    errors = [
        score(link.replace(estimator=e), 100, snr_db=10, profile="awgn") for e in ("ls", "lmmse")
    ]
    assert errors[1]["nmse_db"] < errors[0]["nmse_db"] - 6


@pytest.mark.parametrize("estimator", ["ls", "lmmse"])
@pytest.mark.parametrize("delay", [0.25, 0.5, 3.7])
def test_paths_between_samples_leave_no_floor(estimator, delay):
    link = mp.Link.preset("2x2", estimator=estimator, payload_bytes=50)
    assert score(link, 60, snr_db=60, delay=delay, cfo=0.2)["nmse_db"] < -45


@pytest.mark.parametrize(
    "fields",
    [
        {"training": "golay_set"},
        {"training": "golay_set", "guard": "zp"},
        {"training": "chu"},
        {"training": {"symbols": 1}, "tones": 64},
    ],
    ids=str,
)
def test_shaping_takes_the_floor_from_a_full_band_design(fields):
    bare = mp.Link(tx_antennas=2, payload_bytes=50, **fields)
    assert score(bare, 40, snr_db=60, delay=0.5)["nmse_db"] > -36
    shaped = score(bare.replace(oversampling=2), 40, snr_db=60, delay=1.5, cfo=0.2)
    assert shaped["nmse_db"] < -50
    assert shaped["per"] == 0


def test_silence_gives_a_zero_response():
    link = mp.Link.preset("2x2")
    assert not mp.estimate_channel(link, np.zeros((2, link.frame_len))).any()
