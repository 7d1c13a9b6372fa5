"""What the receiver does for a frame that fails its CRC: IQ imbalance, and `effort: best`."""

import numpy as np
import pytest
from gnuradio import mimopilot as mp
from reference.receive import faded_taps, gaussian, through
from streams import DATA_PRESETS, all_users, delivered, payloads


def with_images(samples, size, rng):
    """Each antenna's mixer has an image of its own."""
    images = size * np.exp(2j * np.pi * rng.random((len(samples), 1)))
    return samples + images * samples.conj()


def without_retries(link, samples):
    """The payloads that the stages give by themselves."""
    kernels, frame = mp.kernel, mp.kernel.rx_frame(link)
    sync = kernels.frame_sync(link)
    sync.push(samples.astype(np.complex64))
    assert sync.next(frame)
    stages = ["cfo_estimator", "deframer", "channel_estimator", "phase_tracker", "detector"]
    for stage in [*stages, "frame_decoder"]:
        getattr(kernels, stage)(link).process(frame)
    return [payload.crc_ok for payload in frame.payloads]


def lost(link, frames, **channel):
    return mp.simulate(link, mp.Channel(cfo=0.2, **channel), frames=frames).frames_lost


@pytest.mark.parametrize("cfo", [0, 0.2, 3.3])
@pytest.mark.parametrize(("tx_image", "rx_image"), [(0.15, 0), (0, 0.15), (0.1, 0.1)])
@pytest.mark.parametrize("preset", DATA_PRESETS)
def test_iq_imbalance_is_removed(preset, tx_image, rx_image, cfo):
    link = mp.Link.preset(preset, modulation="64qam", code_rate="3/4")
    rng, rescued, needed = np.random.default_rng(0), 0, 0
    for _ in range(10):
        sent = with_images(all_users(link), tx_image, rng)
        samples = np.pad(through(link, sent, faded_taps(link, rng), cfo), [(0, 0), (200, 500)])
        samples = with_images(samples + 2e-3 * gaussian(rng, *samples.shape), rx_image, rng)
        rescued += delivered(mp.receive(link, samples)) == [payloads(link, 0)]
        needed += not all(without_retries(link, samples))
    assert needed >= 7
    assert rescued >= 9


@pytest.mark.parametrize(
    ("preset", "profile", "snr_db"),
    [("1x1", "awgn", 2.9), ("1x1", "exponential", 8.7), ("2x2", "exponential", 7.5)],
)
def test_sensitivity_at_best_effort(preset, profile, snr_db):
    link = mp.Link.preset(preset, effort="best")
    assert lost(link, 1000, profile=profile, snr_db=snr_db) <= 100


def test_the_decoded_data_follows_a_phase_that_pilots_cannot(vector_target):
    link, channel = mp.Link(pilots=2), {"profile": "awgn", "snr_db": 4, "linewidth_hz": 300}
    assert lost(link.replace(effort="best"), 100, **channel) < lost(link, 100, **channel) / 2


def test_a_decoded_user_is_taken_out_of_the_way():
    link, channel = mp.Link.preset("uplink"), {"snr_db": 11, "power_db": [0, -6]}
    assert lost(link.replace(effort="best"), 200, **channel) < lost(link, 200, **channel) / 2


def test_retries_lose_no_frame_and_leave_the_measurements_alone():
    link, channel = mp.Link.preset("1x1"), mp.Channel(snr_db=7)
    normal, best = (
        mp.simulate(link.replace(effort=effort), channel, frames=300)
        for effort in ("normal", "best")
    )
    assert normal.frames_ok < best.frames_ok
    assert best.false_payloads == 0
    assert best.csi_error == normal.csi_error
