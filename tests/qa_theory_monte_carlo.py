"""Predictions against the transmitter, channel and estimator kernels, to 0.2 dB."""

import attrs
import numpy as np
import pytest
from gnuradio import mimopilot as mp
from gnuradio.mimopilot import theory
from gnuradio.mimopilot.advisor import Conditions
from gnuradio.mimopilot.figures.chi.system import at_snr, bit_error_rate, trained, uplink
from gnuradio.mimopilot.figures.sounding import sound

POWERS = theory.tap_powers("exponential")
FULL = {"tones": 64, "taps": 8}


def sounding(**fields):
    return mp.Link(**{"payload_bytes": 0, "rx_antennas": 2, "estimator": "ls"} | fields)


def estimates(link, channel, frames):
    """Estimated and true csi, [frame, rx, tx, used bin], the truth as at the training's centre."""
    sent = np.vstack([mp.transmit(link, b"", user=user) for user in range(link.users)])
    received, truths = mp.apply_channel(link, channel, np.tile(sent, frames), seed=1)
    received = received[:, : frames * link.frame_len].reshape(link.rx_antennas, frames, -1)
    cir = mp.estimate_channel(link, received.swapaxes(0, 1), truths[0].noise, POWERS)
    turns = np.array([truth.cfo for truth in truths]) * round(link.frame.training_centre)
    phases = np.array([truth.phase for truth in truths]) + 2 * np.pi * turns / link.fft_len
    taps = np.array([truth.taps for truth in truths])
    taps = taps * np.exp(1j * np.repeat(phases, link.user_antennas, axis=1))[:, None, :, None]
    return (np.fft.fft(each, link.fft_len)[..., link.used_bins] for each in (cir, taps))


def centred(link):
    """The observation with time 0 where the channel's truth is taken."""
    guard = link.training.guard_len if link.guard == "cp" else 0
    starts = link.frame.training_starts + guard - round(link.frame.training_centre)
    return attrs.evolve(theory.observe(link.training), starts=starts)


def without_common_phase(link, estimate, true):
    parts = np.split(np.arange(link.total_tx_antennas), np.cumsum(link.user_antennas)[:-1])
    turned = estimate.copy()
    for own in parts:
        fit = np.sum(true[:, :, own].conj() * estimate[:, :, own], axis=(2, 3), keepdims=True)
        turned[:, :, own] *= np.exp(-1j * np.angle(fit))
    return turned


def assert_close(estimate, true, predicted):
    measured = np.mean(np.abs(estimate - true) ** 2)
    assert 10 * np.log10(measured / predicted) == pytest.approx(0, abs=0.2)


@pytest.mark.parametrize("estimator", ["ls", "lmmse"])
@pytest.mark.parametrize(
    "fields",
    [
        {"tx_antennas": 2},
        {"tx_antennas": 2, "guard": "zp", "training": "fdm"},
        {"tx_antennas": [2, 1], "training": {"kind": "random", "symbols": 2}},
        {"tx_antennas": 2, "guard": "zp", "training": {"kind": "golay_set", "length": 20}},
        {"tx_antennas": 4, "training": "par_td"} | FULL,
        {"tx_antennas": 4, "training": "alamouti"},
        {"tx_antennas": 2, "oversampling": 2, "training": "zcz"},
        {
            "tx_antennas": 3,
            "training": {"kind": "golay_set", "tap_powers": "table_iv", "snr_db": -15},
        },
    ],
    ids=[
        "lambda_shift",
        "fdm zp",
        "random",
        "golay_set zp",
        "par_td",
        "alamouti",
        "shaped",
        "split",
    ],
)
def test_noise(fields, estimator):
    link = sounding(estimator=estimator, **fields)
    estimate, true = estimates(link, mp.Channel(snr_db=10), 400)
    noise = link.frame.power / 10
    assert_close(estimate, true, theory.predicted_nmse(link.training, noise, estimator, POWERS))


@pytest.mark.parametrize(
    "training",
    ["fdm", "cdm", "newman", *({"kind": "minn_pn", "number": number} for number in (1, 2, 3, 4))],
    ids=str,
)
def test_optimal_designs_reach_the_bound(training):
    link = sounding(tx_antennas=3, training=training, **FULL)
    estimate, true = estimates(link, mp.Channel(snr_db=10), 200)
    noise = link.frame.power / 10
    least = noise * link.taps / (64 * link.training.power / 3)
    assert theory.cramer_rao_nmse(link.training, noise) == pytest.approx(least)
    assert_close(estimate, true, least)


@pytest.mark.parametrize(
    ("fields", "faults", "frames"),
    [
        ({"tx_antennas": [2, 2], "training": {"symbols": 2}} | FULL, {"cfo": [0.05, -0.1]}, 1500),
        ({"tx_antennas": 2, "guard": "zp", "estimator": "lmmse"}, {"cfo": 0.03}, 1500),
        (
            {"tx_antennas": 4, "training": "minn_pn"} | FULL,
            {"cfo": 0.1, "linewidth_hz": 400, "rx_linewidth_share": 1},
            5000,
        ),
        ({"tx_antennas": [1, 1], "training": {"symbols": 2}}, {"linewidth_hz": [200, 500]}, 5000),
        (
            {"tx_antennas": 2, "training": "minn_pn"} | FULL,
            {"linewidth_hz": 400, "rx_linewidth_share": 0},
            5000,
        ),
    ],
    ids=["cfo of two users", "cfo lmmse zp", "minn", "chi", "transmitter's phase noise"],
)
def test_drift_with_and_without_the_common_phase(fields, faults, frames):
    link, channel = sounding(**fields), mp.Channel(snr_db=30, **faults)
    estimate, true = estimates(link, channel, frames)
    conditions = Conditions.of(link, channel)
    noise = conditions.noise_variance(link)
    arguments = (centred(link), noise, link.estimator, POWERS, conditions.oscillators)
    assert_close(estimate, true, theory.predicted_nmse(*arguments))
    tracked = theory.predicted_nmse(*arguments, common_phase=False)
    assert_close(without_common_phase(link, estimate, true), true, tracked)


def test_offsets_spread_uniformly():
    link = sounding(tx_antennas=2, rx_antennas=16, training={"symbols": 2}, **FULL)
    offsets = 0.05 * (np.arange(-19, 20, 2) / 20)
    pairs = [tuple(estimates(link, mp.Channel(snr_db=None, cfo=cfo), 100)) for cfo in offsets]
    spread = theory.Oscillators(cfo_spread=0.05)
    predicted = theory.predicted_nmse(centred(link), 0, "ls", POWERS, spread)
    assert_close(*np.swapaxes(pairs, 0, 1), predicted)


@pytest.mark.parametrize(
    ("estimator", "power_db", "losses_db"),
    [
        ("ls", 0, (3.23, 1.86)),
        ("lmmse", 0, (1.72, 1.01)),
        ("ls", 3, (1.86, 1.04)),
        ("lmmse", 3, (1.01, 0.58)),
    ],
)
def test_chis_loss_to_a_known_channel_with_one_and_two_symbols(estimator, power_db, losses_db):
    """Uncoded, at the SNR where the known channel gives a BER of 0.01."""
    setup, snr_db = uplink(600, {"link.code_rate": "none", "link.estimator": estimator}), 10.3
    known = [sound(at_snr(setup, snr_db + margin)) for margin in (0.2, -0.2)]
    least, most = (bit_error_rate(frames, frames.taps) for frames in known)
    assert least < 0.01 < most
    for symbols, loss_db in enumerate(losses_db, 1):
        raised = at_snr(setup, snr_db + loss_db)
        estimates = sound(trained(raised, symbols=symbols, power_db=power_db)).estimates()
        assert least < bit_error_rate(sound(raised), estimates) < most
