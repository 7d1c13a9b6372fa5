"""Every kind of training through the product's own transmitter and receiver."""

import numpy as np
import pytest
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.flow import Loopback
from gnuradio.mimopilot.training import KINDS
from reference import designs
from reference.receive import gaussian

# Kinds that send no training blocks have their own tests.
BLOCK_KINDS = [kind for kind in KINDS if kind != "hopping"]
OPTIONS = {"custom": {"tones": np.exp(1j * np.pi * np.arange(64) ** 2 / 64)}}


def training(kind):
    return {"kind": kind} | OPTIONS.get(kind, {})


def through(cir, sent):
    size = sent.shape[-1] + cir.shape[-1]
    return np.fft.ifft(np.sum(np.fft.fft(cir, size) * np.fft.fft(sent, size), axis=-2))


@pytest.mark.parametrize("guard", ["cp", "zp"])
@pytest.mark.parametrize("kind", BLOCK_KINDS)
def test_least_squares_reaches_its_bound(kind, guard):
    fields = {"tones": 64, "taps": 8, "guard": guard, "rx_antennas": 8, "payload_bytes": 20}
    link = mp.Link(tx_antennas=3, estimator="ls", training=training(kind), **fields)
    rng, matrix = np.random.default_rng(5), designs.training_matrix(link)
    cir, variance = gaussian(rng, 60, 8, 3, 8), 1e-3 * link.frame.power
    clean = through(cir, mp.transmit(link, b"data between the halves"[:20]))
    estimate = mp.estimate_channel(link, clean + gaussian(rng, *clean.shape) * variance**0.5)
    bound = variance * np.linalg.inv(matrix.conj().T @ matrix).diagonal().real.mean()
    assert 10 * np.log10(np.mean(np.abs(estimate - cir) ** 2) / bound) == pytest.approx(0, abs=0.2)


@pytest.mark.parametrize(("preset", "guard"), [("1x1", "zp"), ("2x2", "cp"), ("4x4", "cp")])
@pytest.mark.parametrize("kind", BLOCK_KINDS)
def test_data_arrives_with_unknown_timing_and_cfo(kind, preset, guard):
    link = mp.Link.preset(preset, guard=guard, training=training(kind))
    rng = np.random.default_rng(6)
    payload = rng.bytes(link.payload_bytes)
    sent = np.pad(mp.transmit(link, payload), [(0, 0), (333, 400)])
    powers = 0.5 ** np.arange(1, 9)
    for _ in range(3):
        clean = through(gaussian(rng, link.rx_antennas, len(sent), 8) * np.sqrt(powers), sent)
        turned = clean * np.exp(2j * np.pi * 0.3 * np.arange(clean.shape[1]) / link.fft_len)
        samples = turned + gaussian(rng, *clean.shape) * np.sqrt(link.frame.power / 10**2.5)
        assert [frame.payloads for frame in mp.receive(link, samples)] == [[payload]]


@pytest.mark.parametrize(("oversampling", "guard"), [(1, "cp"), (2, "cp"), (2, "zp")])
@pytest.mark.parametrize("kind", list(KINDS))
def test_every_kind_carries_data_through_loopback(kind, oversampling, guard):
    link = mp.Link.preset("2x2", oversampling=oversampling, guard=guard, training=training(kind))
    channel = mp.Channel(snr_db=30, cfo=0.3, delay=0.4)
    assert Loopback(link, channel).run(10).frames_ok == 10
