"""The channel's settings, its profile files, and measured channels."""

import json
import pickle

import numpy as np
import pytest
from checkout import DOCS
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.simulation import config_text

LINK = mp.Link.preset("2x2", payload_bytes=20)


def replayed(path, count, link=LINK):
    """[frame, rx, tx, used bin]"""
    silence = np.zeros((link.total_tx_antennas, count * link.frame_len))
    _, truths = mp.apply_channel(link, mp.Channel(profile=path), silence)
    return np.array([truth.csi(link)[..., link.used_bins] for truth in truths])


@pytest.mark.parametrize("snr_db", [None, np.inf, "inf", "none", "Infinity"])
def test_no_noise_is_stored_as_strict_json(snr_db):
    channel = mp.Channel(snr_db=snr_db, cfo=[0.1, 0.2], profile=[0, -3], clipping_db=[None, 3])
    assert channel.snr_db is None
    assert mp.Channel(**json.loads(json.dumps(channel.to_dict(), allow_nan=False))) == channel


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"snr": 3}, "did you mean 'snr_db'"),
        ({"snr_db": np.nan}, "snr_db: must be a finite"),
        ({"profile": "exponental"}, "did you mean 'exponential'.*or name a file"),
        ({"profile": "room.npy"}, "room.npy: no such file"),
        ({"cfo": [0.1, 0.2]}, r"channel.cfo: has 2 values.*each user \(1\)"),
        ({"cfo": 3000}, "cfo: .*spacings, not Hz"),
        ({"antenna_noise_db": [0, 1, 2]}, r"each receive antenna \(2\)"),
        ({"delay": -1}, "delay: .*lower limit"),
        ({"linewidth_hz": -1}, "linewidth_hz: .*lower limit"),
        ({"doppler_hz": 1e5}, "doppler_hz: .*at most 10000"),
        ({"doppler_hz": 10, "profile": "awgn"}, "doppler_hz: needs Rayleigh"),
    ],
)
def test_bad_settings_name_the_key_and_the_fix(settings, message):
    with pytest.raises(ValueError, match=message):
        mp.apply_channel(LINK, settings, np.zeros((2, 10)))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"samples": np.zeros((10, 2))}, "2 transmit antennas"),
        ({"starts": [5, 2]}, "starts: must ascend"),
        ({"starts": [10]}, "starts: .*upper limit"),
        ({"seed": -1}, "seed: "),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        mp.apply_channel(LINK, mp.Channel(), **{"samples": np.zeros((2, 10))} | arguments)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("channel_config 1", "channel_config 2", "another release"),
        ("taps 8", "taps 9", "tap_powers"),
        ("\ncfo ", "\nother ", "cfo is missing"),
        ("\ndelay ", "\ndelay x", "delay must hold numbers"),
    ],
)
def test_the_kernel_refuses_a_damaged_config(old, new, message):
    with pytest.raises(ValueError, match=message):
        mp.kernel.channel(config_text(LINK, mp.Channel()).replace(old, new), 0)


@pytest.mark.parametrize(
    "content",
    [
        b"0, -3.5, -6\n",
        b"# my room\n0\n-3.5 # wall\n\n-6",
        b"power_db\r\n0\r\n-3.5\r\n-6\r\n",
        b"0;-3,5;-6;",
        b"tap,power_db\n0,0\n1,-3.5\n2,-6\n",
        b"0;-3,5;-6",
        b"0\n-3,5\n-6\n",
        b"[0 dB, -3.5 dB, -6 dB]",
        '"0"\t"−3.5"\t"−6"'.encode("utf-16"),
    ],
)
def test_tap_powers_from_a_text_file(tmp_path, content):
    (tmp_path / "taps.csv").write_bytes(content)
    assert mp.Channel(profile=tmp_path / "taps.csv").profile == (0, -3.5, -6)


@pytest.mark.parametrize("content", [b"", b"0,0\n50,-3\n", b"nan\n0\n-3", b"\x00\x01\x02"])
def test_an_unclear_text_file_is_refused(tmp_path, content):
    (tmp_path / "taps.csv").write_bytes(content)
    with pytest.raises(ValueError, match=r"profile: .*taps\.csv"):
        mp.Channel(profile=tmp_path / "taps.csv")


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (np.ones((2, 2, 64), complex), "packet, rx, tx, FFT bin"),
        (np.zeros((1, 2, 2, 64)), "only zeros"),
        (np.full((1, 2, 2, 64), np.nan), "NaN"),
        (np.ones((1, 2, 1, 64)), "has 1 transmit and 2 receive"),
        (np.array([{}]), "pickled"),
    ],
)
def test_unusable_measurements_are_refused(tmp_path, array, message):
    np.save(tmp_path / "room.npy", array)
    with pytest.raises(ValueError, match=message):
        replayed(tmp_path / "room.npy", 1)


def test_packets_replay_in_turn_without_their_timing_and_the_overall_scale(tmp_path):
    taps = np.random.default_rng(0).normal(size=(2, 2, 6)).view(complex) * [1, 0.4, 0.2]
    frequencies = np.fft.fftfreq(64)
    response = np.fft.fft(taps, 64) * (np.abs(frequencies) <= 28 / 64) * (frequencies != 0)
    offsets, gains = np.array([0, 11.3, -7.6]), np.array([1, 2, 1j])
    ramps = gains[:, None] * np.exp(-2j * np.pi * np.outer(offsets, frequencies))
    np.save(tmp_path / "room.npy", 1e-7 * response * ramps[:, None, None])

    csi = replayed(tmp_path / "room.npy", 6)
    assert np.array_equal(csi[:3], csi[3:])
    assert np.mean(np.abs(csi) ** 2) == pytest.approx(1, rel=1e-4)
    np.testing.assert_allclose(
        np.abs(csi[:3] / csi[0]) / np.abs(gains)[:, None, None, None], 1, 0.02
    )
    turned = csi[:3] * csi[0].conj()
    assert np.ptp(np.angle(turned / turned.mean((1, 2, 3), keepdims=True))) < 0.03
    wanted = np.abs(response[..., LINK.used_bins])
    wanted /= np.sqrt(np.mean(wanted**2) * np.mean(np.abs(gains) ** 2))
    assert np.mean((np.abs(csi[0]) - wanted) ** 2) < 1e-3 * np.mean(wanted**2)


def test_real_measurements_keep_their_shape(shared_data):
    path, link = shared_data / "csi" / "atheros-3x2.npy", LINK.replace(rx_antennas=3)
    measured = np.abs(np.load(path)[..., link.used_bins])
    measured /= np.sqrt(np.mean(measured**2))
    assert np.mean((np.abs(replayed(path, 401, link)) - measured) ** 2) < 0.01
    channel = mp.Channel(profile=path)
    assert pickle.loads(pickle.dumps(channel)) == mp.Channel(**channel.to_dict()) == channel


def test_the_manual_names_every_setting():
    manual = (DOCS / "channel.md").read_text()
    assert [key for key in mp.Channel.docs() if f"`{key}`" not in manual] == []
