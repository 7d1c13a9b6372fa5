"""Interfering carriers, and antennas with unequal noise."""

import numpy as np
import pytest
from gnuradio import mimopilot as mp
from hypothesis import given
from hypothesis import strategies as st
from streams import DATA_PRESETS, delivered, payloads, stream

LINK = mp.Link.preset("2x2", payload_bytes=200)


def carrier(link, count, power_db, spacings):
    """[rx, sample], with its power over that of an antenna of `stream`."""
    phases = (
        spacings * np.arange(count) / link.fft_len + 0.37 * np.arange(link.rx_antennas)[:, None]
    )
    return np.sqrt(link.frame.power * 10 ** (power_db / 10)) * np.exp(2j * np.pi * phases)


def all_payloads(link, count):
    return [payloads(link, index) for index in range(count)]


@pytest.mark.parametrize("power_db", [-10, 0, 25])
@pytest.mark.parametrize("preset", DATA_PRESETS)
def test_every_preset_bears_a_carrier(preset, power_db):
    link = mp.Link.preset(preset)
    samples, _ = stream(link, 4, snr_db=22, faded=True)
    samples += carrier(link, samples.shape[1], power_db, 10.3)
    assert delivered(mp.receive(link, samples)) == all_payloads(link, 4)


@given(
    spacings=st.floats(-31, 31), gap=st.sampled_from([0, 400]), scale=st.sampled_from([1e-20, 1e4])
)
def test_a_carrier_anywhere_at_any_scale(spacings, gap, scale):
    samples, _ = stream(LINK, gap=gap, snr_db=22, faded=True)
    samples += carrier(LINK, samples.shape[1], 3, spacings)
    assert delivered(mp.receive(LINK, samples * scale)) == all_payloads(LINK, 3)


def test_two_carriers(vector_target):
    samples, _ = stream(LINK, gap=1000, snr_db=22, faded=True)
    count = samples.shape[1]
    samples += carrier(LINK, count, 10, -20.5) + carrier(LINK, count, 3, 6.1)
    assert delivered(mp.receive(LINK, samples)) == all_payloads(LINK, 3)


def test_the_stream_is_left_alone_once_the_carrier_has_gone():
    samples, starts = stream(LINK, 5, snr_db=22, faded=True)
    end = starts[2] - 350
    disturbed = samples.copy()
    disturbed[:, :end] += carrier(LINK, end, 10, 4.4)
    frames = mp.receive(LINK, disturbed)
    assert delivered(frames) == all_payloads(LINK, 5)
    np.testing.assert_array_equal(frames[-1].cir, mp.receive(LINK, samples)[-1].cir)


@given(st.lists(st.integers(0, 2000), max_size=12))
def test_cancelling_does_not_depend_on_where_the_stream_is_cut(cuts):
    samples, _ = stream(LINK, snr_db=15, faded=True)
    count = samples.shape[1]
    samples += carrier(LINK, count, 8, 13.7) + carrier(LINK, count, 0, -3.3)
    receiver = mp.StreamReceiver(LINK)
    pieces = np.split(samples, np.cumsum(cuts, dtype=int), axis=1)
    frames = [frame for piece in pieces for frame in receiver.push(piece)] + receiver.finish()
    np.testing.assert_array_equal(
        [f.cir for f in frames], [f.cir for f in mp.receive(LINK, samples)]
    )
    assert len(frames) == 3


def test_bad_values_do_not_stop_the_cancelling():
    samples, starts = stream(LINK, 4, gap=1000, snr_db=22, faded=True)
    samples += carrier(LINK, samples.shape[1], 10, 7.7)
    samples[:, starts[1] + 500 : starts[1] + 700] = np.nan
    assert delivered(mp.receive(LINK, samples))[-2:] == all_payloads(LINK, 4)[-2:]


def test_comb_training_is_not_taken_for_an_interferer():
    link = mp.Link(payload_bytes=0, training={"comb": 4, "symbols": 16}, tones=64, estimator="ls")
    result = mp.simulate(link, mp.Channel(snr_db=30), frames=100).summary()
    assert result["nmse_aligned_db"] < result["nmse_bound_db"] + 0.5


def test_a_wandering_carrier_costs_only_its_tones():
    channel = mp.Channel(snr_db=18, interferer_db=-10, interferer_linewidth_hz=10e3)
    assert mp.simulate(mp.Link.preset("1x1"), channel, frames=200).summary()["per"] < 0.02


@pytest.mark.parametrize("louder_db", [10, 30])
def test_a_noisy_antenna_is_no_worse_than_none(louder_db):
    def lost(link, noises_db):
        mean_db = 10 * np.log10(np.mean(10 ** (np.array(noises_db) / 10)))
        channel = mp.Channel(snr_db=7 - mean_db, antenna_noise_db=noises_db, cfo=0.2)
        return mp.simulate(link, channel, frames=600).summary()["per"]

    alone = lost(mp.Link(), [0])
    assert lost(mp.Link(rx_antennas=2), [0, louder_db]) < alone + 0.03
