"""Oversampled links, whose full-band training is shaped by a root raised cosine."""

import re

import numpy as np
import pytest
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.training.shaping import fills_the_band
from reference import channel_error, designs

FULL_BAND = ["golay_set", "chu", "frank", "zcz"]


def root_raised_cosine(chips, rolloff):
    """The textbook pulse in time, which has a removable pole at a quarter of 1/rolloff."""
    t = chips + 1e-7
    top = np.sin(np.pi * t * (1 - rolloff)) + 4 * rolloff * t * np.cos(np.pi * t * (1 + rolloff))
    return top / (np.pi * t * (1 - (4 * rolloff * t) ** 2))


def unit(samples):
    return samples / np.linalg.norm(samples)


@pytest.mark.parametrize(("oversampling", "rolloff"), [(2, 0.25), (3, 0.5), (4, 1)])
@pytest.mark.parametrize("guard", ["cp", "zp"])
def test_each_chip_is_sent_as_the_textbook_pulse(guard, oversampling, rolloff):
    fields = {"guard": guard, "training": "golay_set"}
    chips = mp.Link(**fields).training.blocks[0]
    blocks = mp.Link(**fields, oversampling=oversampling, rolloff=rolloff).training.blocks[0]
    period = blocks.shape[1] // oversampling
    first = (period - 64) // 2
    lags = np.arange(blocks.shape[1])[:, None] / oversampling - first - np.arange(64)
    pulses = sum(root_raised_cosine(lags + turn * period, rolloff) for turn in range(-3, 4))
    assert np.linalg.norm(unit(blocks) - unit(chips @ pulses.T)) < 1e-3


def test_symbols_with_a_guard_band_keep_their_tones():
    once, twice = (mp.Link(oversampling=each).training for each in (1, 2))
    tones = [np.fft.fft(each.blocks)[..., each.band.used_bins] for each in (once, twice)]
    np.testing.assert_allclose(unit(tones[0]), unit(tones[1]), atol=1e-9)
    assert np.linalg.norm(tones[1]) ** 2 == pytest.approx(128 * np.linalg.norm(twice.blocks) ** 2)


@pytest.mark.parametrize("estimator", ["ls", "lmmse"])
@pytest.mark.parametrize("guard", ["cp", "zp"])
@pytest.mark.parametrize("kind", [*FULL_BAND, "lambda_shift"])
def test_shaping_removes_the_floor_of_paths_between_samples(kind, guard, estimator):
    def error_db(oversampling):
        fields = {"guard": guard, "estimator": estimator, "oversampling": oversampling}
        link = mp.Link(tx_antennas=2, tones=64, payload_bytes=20, training=kind, **fields)
        assert fills_the_band(link.training) == (oversampling == 1)
        channel = mp.Channel(snr_db=50, delay=0.5, profile=[0, -3, -6])
        return mp.simulate(link, channel, 20).summary()["nmse_aligned_db"]

    assert error_db(1) > -30
    assert error_db(2) < -45


@pytest.mark.parametrize("estimator", ["ls", "lmmse"])
def test_a_guard_band_needs_no_shaping(estimator):
    link = mp.Link(payload_bytes=20, estimator=estimator, training={"symbols": 1})
    score = mp.simulate(link, mp.Channel(snr_db=40, delay=0.5), 200)
    assert score.summary()["nmse_aligned_db"] < -43.8


@pytest.mark.parametrize("kind", ["par_fd", "par_td", "par_optimised"])
def test_a_par_limit_holds_on_an_oversampled_link(kind):
    training = {"kind": kind, "max_par_db": 5}
    link = mp.Link(fft_len=48, oversampling=2, tx_antennas=2, training=training)
    assert channel_error.oversampled_par_db(link) <= 5
    assert mp.Link.from_dict(link.to_dict()) == link


@pytest.mark.parametrize("kind", FULL_BAND)
def test_shaped_antennas_stay_apart_and_the_link_round_trips(kind):
    link = mp.Link(tx_antennas=4, oversampling=2, training=kind)
    matrix = designs.training_matrix(link)
    gram = np.abs(matrix.conj().T @ matrix)
    between = gram * (1 - np.kron(np.eye(4), np.ones((link.taps, link.taps))))
    assert between.max() < 0.03 * gram.max()
    copy = mp.Link.from_dict(link.to_dict())
    np.testing.assert_array_equal(copy.training.waveform, link.training.waveform)


@pytest.mark.parametrize(
    ("fields", "key"),
    [
        ({"fft_len": 64, "oversampling": 3}, "fft_len"),
        ({"cp_len": 31, "oversampling": 2}, "cp_len"),
        ({"fft_len": 64, "tones": 52, "oversampling": 2}, "fft_len"),
        ({"tx_antennas": 4, "oversampling": 2, "training": {"symbols": 1}}, "taps"),
        ({"tx_antennas": 4, "oversampling": 4, "training": {"kind": "chu", "length": 40}}, "taps"),
    ],
)
def test_a_refusal_advises_in_samples_and_the_advice_works(fields, key):
    with pytest.raises(ValueError, match=key) as refusal:
        mp.Link(**fields)
    pattern = r"set taps to (\d+)" if key == "taps" else r"; use (\d+)"
    advised = int(re.search(pattern, str(refusal.value))[1])
    mp.Link(**fields | {key: advised})
    if key == "taps":
        with pytest.raises(ValueError, match="taps"):
            mp.Link(**fields, taps=advised + 1)


@pytest.mark.parametrize("kind", ["par_td", "hopping"])
def test_a_design_at_the_radios_rate_has_no_more_taps_by_default_than_tones(kind):
    link = mp.Link(oversampling=8, training=kind, payload_bytes=20)
    assert link.taps == link.tones
    assert mp.simulate(link, mp.Channel(delay=0.5), 2).summary()["per"] == 0
