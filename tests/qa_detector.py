import math

import numpy as np
import pytest
from gnuradio import mimopilot as mp
from reference import detector as model

pytestmark = pytest.mark.usefixtures("vector_target")

MODULATIONS = list(model.BITS)
ALAMOUTI = {"space_time": "alamouti"}
SHAPES = {
    "1x1": {},
    "1x3": {"rx_antennas": 3},
    "2x2": {"tx_antennas": 2},
    "4x4": {"tx_antennas": 4},
    "16x64": {"tx_antennas": 16, "rx_antennas": 64},
    "users": {"tx_antennas": [2, 1, 1], "rx_antennas": 5},
    "fft 17": {"fft_len": 17, "tx_antennas": 2},
    "fft 100": {"fft_len": 100, "tx_antennas": 2},
    "hopping bins": {"tx_antennas": 2, "hop_every": 1},
    "alamouti": {"tx_antennas": 2, **ALAMOUTI},
    "hopping pairs": {"tx_antennas": 2, "hop_every": 2, **ALAMOUTI},
    "uplink": {"tx_antennas": [2, 2], **ALAMOUTI},
    "mixed uplink": {"fft_len": 50, "tx_antennas": [2, 1, 2], "rx_antennas": 4, **ALAMOUTI},
}
TWO_USERS = {
    "zf": {"tx_antennas": [1, 1], "detector": "zf"},
    "lmmse": {"tx_antennas": [1, 1]},
    "ml": {"tx_antennas": [1, 1], "detector": "ml"},
    "alamouti zf": {"tx_antennas": [2, 2], "detector": "zf", **ALAMOUTI},
    "alamouti": {"tx_antennas": [2, 2], **ALAMOUTI},
}
two_users = pytest.mark.parametrize("fields", TWO_USERS.values(), ids=TWO_USERS)


class Scene:
    """Random points through a random channel. Change csi, noise or grid before `detect`."""

    def __init__(self, snr_db, payload_bytes=30, hop_every=0, **fields):
        self.link = link = mp.Link(payload_bytes=payload_bytes, **fields)
        self.rng = rng = np.random.default_rng(1)
        self.shape = (link.streams, link.frame.symbols, link.fft_len)
        if hop_every:
            bins = link.frame.tone_map.data_bins
            bins[:] = (bins + 5 * (np.arange(len(bins))[:, None] // hop_every)) % link.fft_len
        self.is_data = np.zeros(self.shape[1:], bool)
        np.put_along_axis(self.is_data, link.frame.tone_map.data_bins, True, axis=1)
        self.amplitude = link.frame.tone_amplitude / math.sqrt(link.total_tx_antennas)
        self.points, labels = model.constellation(link.modulation)
        choice = rng.integers(len(self.points), size=self.shape)
        self.sent, self.bits = self.points[choice], labels[choice][:, self.is_data]
        self.csi = self.gaussian(link.rx_antennas, link.total_tx_antennas, link.fft_len)
        spread = rng.uniform(0.5, 2, (link.rx_antennas, link.fft_len))
        self.noise = spread * link.frame.tone_amplitude**2 * 10 ** (-snr_db / 10)
        self.rotations = rng.uniform(-1, 1, (link.users, self.shape[1], 2)) * [20, 0.05]
        self.grid = None

    def gaussian(self, *shape):
        return self.rng.normal(size=(*shape, 2)) @ [1, 1j] / math.sqrt(2)

    def channel(self):
        csi = self.csi * self.amplitude
        return model.rotated_channel(csi, self.rotations, self.link.user_antennas)

    def send(self):
        sent = self.sent
        if self.link.space_time == "alamouti":
            sent = model.space_time_code(sent, self.link.user_antennas)
        grid = np.einsum("sbrt,tsb->rsb", self.channel(), sent)
        self.grid = grid + self.gaussian(*grid.shape) * np.sqrt(self.noise)[:, None]

    def detect(self):
        """Sets equalised [stream, data tone], llrs [stream, data tone, bit] and evm."""
        if self.grid is None:
            self.send()
        frame = mp.kernel.rx_frame(self.link)
        for name in ("grid", "csi", "noise", "rotations"):
            getattr(frame, name)[:] = getattr(self, name).ravel()
        frame.equalised[:], frame.llrs[:] = np.nan, 99
        mp.kernel.detector(self.link).process(frame)
        equalised = frame.equalised.reshape(self.shape)
        llrs = frame.llrs.reshape(*self.shape[:2], -1, self.link.fft_len).swapaxes(2, 3)
        assert np.isfinite(equalised).all() and np.isfinite(frame.evm).all()
        assert not equalised[:, ~self.is_data].any() and not llrs[:, ~self.is_data].any()
        assert llrs.min() >= -127
        self.equalised, self.evm = equalised[:, self.is_data], frame.evm
        self.llrs = llrs[:, self.is_data].astype(int)
        return self

    def whitened(self):
        """The channel [symbol, bin, rx, tx] and what was received [symbol, bin, rx]."""
        deviation = np.sqrt(self.noise.T)
        return self.channel() / deviation[..., None], self.grid.transpose(1, 2, 0) / deviation

    def linear_model(self):
        """Estimates and SINRs [stream, data tone]."""
        link = self.link
        if link.space_time == "alamouti":
            result = model.alamouti(*self.whitened(), link.detector, link.user_antennas)
        else:
            result = model.linear(*self.whitened(), link.detector)
        return [values[self.is_data].T for values in result]

    def by_user(self, values):
        alamouti = self.link.space_time == "alamouti"
        streams = [1] * self.link.users if alamouti else self.link.user_antennas
        return np.split(values, np.cumsum(streams)[:-1])

    def right(self):
        """[stream, data tone, bit]: whether the LLR has the sign of what was sent."""
        return np.sign(self.llrs) == 1 - 2 * self.bits


def assert_scaled_copy(llrs, exact):
    """Up to rounding and saturation, and at 4 steps to the unit or less."""
    free = np.abs(llrs) < 127
    steps = np.sum(llrs[free] * exact[free]) / np.sum(exact[free] ** 2)
    assert 0 < steps < 4.05
    np.testing.assert_allclose(llrs, np.clip(steps * exact, -127, 127), atol=1.1, rtol=0.025)


@pytest.mark.parametrize("kind", ["zf", "lmmse"])
@pytest.mark.parametrize("shape", SHAPES)
def test_linear_detectors_match_the_dense_model(shape, kind):
    scene = Scene(12, detector=kind, modulation="16qam", **SHAPES[shape]).detect()
    estimates, sinr = scene.linear_model()
    np.testing.assert_allclose(scene.equalised, estimates, atol=3e-4, rtol=1e-3)
    exact = model.demap(estimates, sinr, "16qam")
    for llrs, expected in zip(scene.by_user(scene.llrs), scene.by_user(exact), strict=True):
        assert_scaled_copy(llrs, expected)
    misses = np.abs(estimates[..., None] - scene.points).min(axis=-1)
    evm = [np.sqrt(np.mean(part**2)) for part in scene.by_user(misses)]
    np.testing.assert_allclose(scene.evm, evm, rtol=1e-3)


@pytest.mark.parametrize("modulation", MODULATIONS)
def test_weak_frames_have_four_steps_to_the_unit(modulation):
    scene = Scene(-2 + model.BITS[modulation], tx_antennas=2, modulation=modulation).detect()
    exact = 4 * model.demap(*scene.linear_model(), modulation)
    np.testing.assert_allclose(scene.llrs, np.clip(exact, -127, 127), atol=0.51)


@pytest.mark.parametrize("modulation", MODULATIONS)
def test_strong_frames_are_turned_down_and_keep_their_ratios(modulation):
    scene = Scene(45, 300, rx_antennas=4, modulation=modulation).detect()
    assert 21 < np.abs(scene.llrs).mean() < 26
    assert_scaled_copy(scene.llrs, model.demap(*scene.linear_model(), modulation))


@pytest.mark.parametrize("tx_antennas", [2, [1, 1]], ids=["one user", "two users"])
@pytest.mark.parametrize("modulation", MODULATIONS)
def test_ml_matches_brute_force(modulation, tx_antennas):
    fields = {"fft_len": 20, "tx_antennas": tx_antennas, "rx_antennas": 3, "modulation": modulation}
    bits = model.BITS[modulation]
    for snr_db in (bits - 8, 10 + 3 * bits):
        scene = Scene(snr_db, 4, detector="ml", **fields).detect()
        channel, received = (values[scene.is_data][:24] for values in scene.whitened())
        exact = model.brute_force(channel, received, modulation).swapaxes(0, 1)
        llrs = scene.llrs[:, :24]
        if snr_db <= 0:
            np.testing.assert_allclose(llrs, np.clip(4 * exact, -127, 127), atol=0.51)
        for found, expected in zip(scene.by_user(llrs), scene.by_user(exact), strict=True):
            assert_scaled_copy(found, expected)
    linear = Scene(snr_db, 4, **fields).detect()
    np.testing.assert_array_equal(scene.equalised, linear.equalised)
    np.testing.assert_array_equal(scene.evm, linear.evm)


def test_bit_errors_follow_theory_and_ml_makes_fewest():
    snr = 10
    errors = {}
    for kind in ("zf", "lmmse", "ml"):
        scene = Scene(10, 2000, fft_len=4096, tx_antennas=2, detector=kind)
        scene.noise[:] = scene.amplitude**2 / snr
        scene.detect()
        errors[kind] = np.mean(~scene.right()) - np.mean(scene.llrs == 0) / 2
    # ZF on a square Rayleigh channel leaves each stream one Rayleigh branch.
    assert errors["zf"] == pytest.approx((1 - math.sqrt(snr / (2 + snr))) / 2, rel=0.08)
    assert errors["ml"] < 0.6 * errors["lmmse"] < 0.5 * errors["zf"]


@pytest.mark.parametrize("fields", [{}, {"tx_antennas": 4}, SHAPES["uplink"]])
def test_ml_is_refused_for_other_links(fields):
    with pytest.raises(ValueError, match=r"detector.*two multiplexed streams.*use lmmse"):
        mp.Link(detector="ml", **fields)


@two_users
@pytest.mark.parametrize("scale", [1e-12, 1e12])
def test_scale_does_not_matter(fields, scale):
    plain, scaled = Scene(15, **fields).detect(), Scene(15, **fields)
    scaled.csi *= scale
    scaled.noise *= scale**2
    np.testing.assert_allclose(scaled.detect().llrs, plain.llrs, atol=1)


@two_users
@pytest.mark.parametrize("snr_db", [100, 200, math.inf])
def test_every_bit_is_right_without_noise_even_on_poor_tones(fields, snr_db):
    scene = Scene(snr_db, modulation="64qam", **fields)
    half = scene.link.user_antennas[0]
    scene.csi[:, half:, 3] = scene.csi[:, :half, 3] + 0.01 * scene.csi[:, half:, 3]
    scene.csi[..., 5] *= 1e-3
    assert scene.detect().right().all()
    assert scene.evm.max() < 0.01


def test_sixteen_streams_on_sixteen_antennas_keep_their_precision():
    scene = Scene(100, tx_antennas=16, modulation="256qam").detect()
    assert scene.right().all() and scene.evm[0] < 1e-3


@two_users
@pytest.mark.parametrize("value", [0, np.nan])
def test_a_silent_user_has_no_llrs_and_does_no_harm(fields, value):
    scene = Scene(10, **fields)
    half = scene.link.user_antennas[0]
    scene.csi[:, :half] = 0
    scene.send()
    scene.csi[:, :half] = scene.rotations[0] = value
    scene.detect()
    assert not scene.llrs[0].any() and not scene.equalised[0].any()
    channel, received = scene.whitened()
    if half == 2:
        alone = model.alamouti(channel[..., 2:], received, "zf", [2])
    else:
        alone = model.linear(channel[..., 1:], received, "zf")
    assert_scaled_copy(scene.llrs[1], model.demap(*alone, "qpsk")[scene.is_data][:, 0])


@two_users
def test_a_strong_user_does_not_mute_a_weak_one(fields):
    scene = Scene(15, **fields)
    scene.csi[:, : scene.link.user_antennas[0]] *= 300
    assert np.abs(scene.detect().llrs[1]).mean() > 10


@pytest.mark.parametrize("kind", ["zf", "lmmse"])
@pytest.mark.parametrize("snr_db", [20, 100, 200])
def test_streams_that_cannot_be_told_apart_are_not_trusted(kind, snr_db):
    scene = Scene(snr_db, tx_antennas=2, detector=kind)
    scene.csi[:, 1] = scene.csi[:, 0] * np.exp(0.7j)
    scene.detect()
    assert np.abs(scene.llrs[~scene.right()]).max() <= (0 if kind == "zf" else 8)


@two_users
@pytest.mark.parametrize(
    ("csi", "noise"), [(0, 0), (0, 1), (np.nan, 1), (np.inf, 1), (1, np.nan), (1, np.inf), (1, -1)]
)
def test_a_dead_antenna_is_left_out(fields, csi, noise):
    scene, without = Scene(15, rx_antennas=3, **fields), Scene(15, **fields)
    scene.send()
    for name in ("csi", "noise", "grid"):
        setattr(without, name, getattr(scene, name)[1:])
    without.rotations = scene.rotations
    scene.csi[0], scene.noise[0], scene.grid[0] = csi, noise, np.nan
    np.testing.assert_allclose(scene.detect().llrs, without.detect().llrs, atol=1)


@two_users
@pytest.mark.parametrize("value", [np.nan, np.inf, 1e30])
def test_bad_symbols_are_erased_and_the_rest_kept(fields, value):
    scene = Scene(60, modulation="16qam", **fields)
    scene.send()
    scene.grid[0, :2] = value
    spoilt = scene.is_data[:2].sum()
    assert not scene.detect().llrs[:, :spoilt].any()
    assert scene.right()[:, spoilt:].all()


@two_users
@pytest.mark.parametrize("name", ["csi", "noise", "rotations", "grid"])
def test_nothing_known_gives_zero(fields, name):
    scene = Scene(20, modulation="16qam", **fields)
    scene.send()
    getattr(scene, name)[:] = np.nan
    assert not scene.detect().llrs.any() and not scene.equalised.any()


@two_users
def test_output_is_finite_for_any_floats(fields):
    scene = Scene(20, 200, **fields)
    scene.send()
    for values in (scene.csi, scene.noise, scene.rotations, scene.grid):
        floats = values.view(float).reshape(-1)
        places = scene.rng.random(floats.size) < 0.1
        extremes = [0, np.nan, np.inf, -np.inf, 3e38, -1e19, 1e9, 1e-19, 1e-44]
        floats[places] = scene.rng.choice(extremes, places.sum())
    assert scene.detect().llrs.any()


def test_alamouti_pairs_on_different_bins_are_refused():
    with pytest.raises(ValueError, match="same data tones"):
        Scene(20, hop_every=1, tx_antennas=2, **ALAMOUTI).detect()


def test_a_frame_of_another_link_is_refused():
    with pytest.raises(ValueError, match="another link"):
        mp.kernel.detector(mp.Link.preset("2x2")).process(mp.kernel.rx_frame(mp.Link()))
