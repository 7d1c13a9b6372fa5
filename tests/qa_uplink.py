"""Several users at once, each with an oscillator of its own."""

import numpy as np
import pytest
from gnuradio import mimopilot as mp
from reference.receive import error_db, faded_taps, gaussian, through
from streams import all_users, payloads

LINK = mp.Link.preset("uplink")


def receive_many(link, count, cfo, gains, delays=None):
    """One list of frames for each of `count` faded frames at 20 dB."""
    rng, sent = np.random.default_rng(3), all_users(link)
    gains = np.repeat(gains, link.user_antennas)[:, None]
    if delays:
        delays = np.repeat(delays, link.user_antennas)
        sent = np.array([np.pad(x, (d, 8 - d)) for x, d in zip(sent, delays, strict=True)])
    deviation = np.sqrt(link.frame.power * np.mean(gains**2) / 100)
    receiver = mp.StreamReceiver(link)
    for _ in range(count):
        samples = np.pad(
            through(link, sent * gains, faded_taps(link, rng), cfo), [(0, 0), (200, 200)]
        )
        yield receiver.push(samples + deviation * gaussian(rng, *samples.shape))


def losses(link, received):
    right = [np.equal(frames[0].payloads, payloads(link, 0)) for frames in received if frames]
    return (len(received) - np.sum(right, axis=0)) / len(received)


@pytest.mark.parametrize("cfo", [[0.2, 0.3], [0.05, -0.05], [-5.0, -5.1]])
@pytest.mark.parametrize("gains", [[1, 0.5], [0.5, 1]])
def test_users_apart_in_offset_and_power(cfo, gains):
    received = list(receive_many(LINK, 60, cfo, gains, delays=[0, 3]))
    assert losses(LINK, received).max() < 0.05
    np.testing.assert_allclose([frames[0].cfo for frames in received], [cfo] * 60, atol=0.01)


@pytest.mark.parametrize("silent", [0, 1])
def test_a_silent_user_does_not_harm_the_other(silent):
    received = list(receive_many(LINK, 60, [0.3, 0.3], np.arange(2) != silent))
    assert list(losses(LINK, received)) == [user == silent for user in range(2)]
    assert all(frames[0].payloads[silent] is None for frames in received)


@pytest.mark.parametrize(
    "fields",
    [
        {"tx_antennas": [1, 1]},
        {"tx_antennas": [1, 2], "rx_antennas": 4},
        {"tx_antennas": [1, 1, 1, 1], "rx_antennas": 6},
        {"tx_antennas": [2, 1, 2], "rx_antennas": 4, "space_time": "alamouti"},
        {"tx_antennas": [2, 2], "space_time": "alamouti", "guard": "zp"},
        {"tx_antennas": [2, 2], "space_time": "alamouti", "training": "alamouti"},
        {"tx_antennas": [1, 1], "training": "golay_set"},
        {"tx_antennas": [2, 2, 2], "rx_antennas": 8, "training": "golay_set"},
    ],
    ids=str,
)
def test_other_uplinks(fields):
    link = mp.Link(payload_bytes=200, **fields)
    cfo = 0.2 + np.linspace(0, 0.1, link.users)
    received = list(receive_many(link, 40, cfo, np.ones(link.users)))
    assert losses(link, received).max() <= 0.05
    np.testing.assert_allclose([frames[0].cfo for frames in received], [cfo] * 40, atol=0.01)


@pytest.mark.parametrize(
    "fields",
    [
        {"tx_antennas": [1, 1, 1], "tones": 32},
        {"tx_antennas": [2, 1], "training": "par_fd"},
        {"tx_antennas": [2, 1], "training": "newman"},
    ],
    ids=str,
)
def test_users_whom_only_the_whole_training_tells_apart(fields):
    link = mp.Link(payload_bytes=200, rx_antennas=4, **fields)
    received = list(receive_many(link, 20, [0.2] * link.users, np.ones(link.users)))
    assert losses(link, received).max() == 0


@pytest.mark.parametrize(
    ("tx_antennas", "symbols", "apart"),
    [
        ([2, 3], 4, 0.15),
        ([4, 4], 8, 0.15),
        ([1] * 5, 8, 0.15),
        ([2] * 4, 8, 0.1),
        ([8, 8], 16, 0.05),
    ],
    ids=str,
)
def test_the_default_training_shows_the_offsets_of_many_antennas(tx_antennas, symbols, apart):
    link = mp.Link(tx_antennas=tx_antennas, rx_antennas=sum(tx_antennas) + 1, payload_bytes=100)
    assert link.training.count == symbols
    spread = np.linspace(0, 1, link.users)
    channel = mp.Channel(snr_db=20, cfo=list(0.2 + apart * spread), power_db=list(-6 * spread))
    summary = mp.simulate(link, channel, 5).summary()
    assert summary["per"] == 0 and summary["nmse_db"] < -24


@pytest.mark.parametrize("kind", ["minn_pn", "newman", "par_td"])
def test_a_user_whose_offset_the_training_hides_is_left_unturned(kind):
    link = mp.Link(tx_antennas=[1, 2], rx_antennas=4, payload_bytes=200, training=kind)
    received = list(receive_many(link, 20, [0.2, 0.3], np.ones(2)))
    assert losses(link, received).max() == 0
    np.testing.assert_allclose([frames[0].cfo for frames in received], [[0.2, 0.3]] * 20, atol=0.01)


@pytest.mark.parametrize("payload_bytes", [0, 100])
def test_users_who_share_a_delay_and_nearly_a_direction(payload_bytes):
    training = {"kind": "fdm", "symbols": 4}
    link = mp.Link(tx_antennas=[1, 1], training=training, payload_bytes=payload_bytes)
    sent, taps = all_users(link), np.array([[1, 0.7], [0.7, 1j**0.3]])[..., None]
    samples = np.pad(through(link, sent, taps, 0.2), [(0, 0), (100, 100)])
    (frame,) = mp.receive(link, samples)
    assert frame.snr_db > 60
    modelled = through(link, sent, frame.cir, frame.cfo)[:, : link.frame_len]
    assert error_db(modelled, samples[:, frame.start :][:, : link.frame_len]) < -50


def test_each_user_has_its_own_offset_in_the_frames_equation():
    sent = all_users(LINK)
    samples = through(LINK, sent, faded_taps(LINK, np.random.default_rng(0)), [0.2, 0.3])
    (frame,) = mp.receive(LINK, np.pad(samples, [(0, 0), (100, 100)]))
    modelled = through(LINK, sent, frame.cir, frame.cfo)[:, 100 - frame.start :]
    assert error_db(modelled[:, : LINK.frame_len], samples[:, : LINK.frame_len]) < -30
