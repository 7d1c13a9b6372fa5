"""The channel kernel against its equation, and against the statistics that it claims."""

import itertools

import numpy as np
import pytest
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.simulation import config_text
from hypothesis import given
from hypothesis import strategies as st
from reference import channel as model
from scipy import special, stats

SISO = mp.Link.preset("1x1", payload_bytes=20)
MIMO = mp.Link.preset("2x2", payload_bytes=20)
USERS = mp.Link(tx_antennas=[2, 1], payload_bytes=20)
EVERYTHING = mp.Channel(
    snr_db=15,
    cfo=[0.3, -1.2],
    linewidth_hz=[100, 300],
    doppler_hz=[500, 0],
    delay=[0.4, 7],
    clock_ppm=[40, -300],
    power_db=[0, -6],
    clipping_db=4,
    tx_dc_db=-25,
    tx_iq_gain_db=0.5,
    dc_db=-20,
    rx_iq_phase_deg=3,
    antenna_noise_db=[0, 3, 6],
    interferer_db=-10,
    interferer_linewidth_hz=1000,
)


def clean(**settings):
    return mp.Channel(**{"snr_db": None, "profile": "awgn"} | settings)


def white(rows, length):
    return np.random.default_rng(0).normal(0, 0.1, (rows, 2 * length)).view(complex)


def through(link, channel, samples, seed=0):
    """As one frame, without the tail."""
    out, _ = mp.apply_channel(link, channel, samples, seed, starts=[0])
    return out[:, : np.shape(samples)[-1]]


def truths_of(link, channel, count, seed=0):
    silence = np.zeros((link.total_tx_antennas, count * link.frame_len), np.complex64)
    return mp.apply_channel(link, channel, silence, seed)[1]


def power(samples, axis=None):
    return np.mean(np.abs(samples) ** 2, axis=axis)


def db(value):
    return 10 * np.log10(value)


@pytest.mark.parametrize("starts", [[0, 700, 1400], [5, 6, 9, 1000]])
def test_each_frame_and_its_whole_tail_go_through_its_own_taps(vector_target, starts):
    sent = white(3, 2100)
    channel = clean(profile="hiperlan2-b", cfo=[0.3, -7.7], power_db=[0, -6])
    out, truths = mp.apply_channel(USERS, channel, sent, 1, starts=starts)
    frames, taps = np.split(sent, starts, axis=1)[1:], [truth.taps for truth in truths]
    expected = model.received(frames, starts, taps, [0.3, -7.7], [0, 0, 1], 64, 2100 + 15)
    np.testing.assert_allclose(out, expected, atol=2e-6)
    assert [truth.arrival for truth in truths] == starts
    phases = 2 * np.pi * np.outer(starts, [0.3, -7.7]) / 64
    np.testing.assert_allclose(np.exp(1j * (phases - [t.phase for t in truths])), 1, atol=1e-6)


def streamed(cuts):
    medium, sent = mp.kernel.channel(config_text(USERS, EVERYTHING), 3), white(3, 3000)
    starts, pieces = {20, 1200, 1210, 1900}, []
    for begin, end in itertools.pairwise(sorted({0, 3000, *starts, *cuts})):
        if begin in starts:
            medium.begin_frame()
        pieces.append(medium.process(sent[:, begin:end]))
    return np.hstack(pieces), [truth["phase"].tolist() for truth in medium.take_truths()]


@pytest.mark.parametrize("step", [1, 7, 100, 513])
def test_the_cutting_of_the_stream_changes_no_bit(vector_target, step):
    (whole, phases), (cut, cut_phases) = streamed([]), streamed(range(0, 3000, step))
    assert np.array_equal(whole, cut)
    assert phases == cut_phases and len(phases) == 4


def test_vector_targets_agree(vector_target):
    samples, _ = streamed([])
    mp.kernel.use_vector_target("")
    np.testing.assert_allclose(samples, streamed([])[0], atol=1e-5)


def test_fading_follows_from_the_seed_and_the_frame_alone():
    def taps(link, channel, seed):
        return np.array([truth.taps for truth in truths_of(link, channel, 4, seed)])

    other = MIMO.replace(payload_bytes=90, training={"kind": "lambda_shift", "base": "golay"})
    first = taps(MIMO, mp.Channel(), 1)
    assert np.array_equal(first, taps(other, mp.Channel(snr_db=0, linewidth_hz=9, delay=0.5), 1))
    assert not np.isin(first, taps(MIMO, mp.Channel(), 2)).any()


def test_taps_are_independent_and_rayleigh_with_the_profile():
    taps = np.array([truth.taps for truth in truths_of(MIMO, clean(profile=[0, -3, -10]), 3000)])
    powers = 10 ** np.array([0, -0.3, -1])
    unit = (taps / np.sqrt(powers / powers.sum())).reshape(1500, -1)
    assert np.abs(unit.T @ unit.conj() / len(unit) - np.eye(24)).max() < 4 / np.sqrt(len(unit))
    assert stats.kstest(np.abs(unit.ravel()) ** 2, "expon").pvalue > 0.01


@given(st.integers(1, 8), st.integers(1, 12))
def test_awgn_is_perfectly_conditioned_with_equal_powers(tx, rx):
    link = mp.Link(tx_antennas=tx, rx_antennas=rx, payload_bytes=0)
    matrix = truths_of(link, clean(), 1)[0].taps[..., 0]
    np.testing.assert_allclose(np.abs(matrix), 1, atol=1e-6)
    assert np.linalg.cond(matrix) < 1.0001


@pytest.mark.parametrize(("link", "power_db"), [(SISO, 0), (MIMO, 10), (USERS, [0, -6])])
@pytest.mark.parametrize("profile", ["awgn", "exponential"])
def test_snr_is_received_power_over_noise_power(link, power_db, profile):
    rng = np.random.default_rng(0)
    sent = np.hstack(
        [
            np.vstack([mp.transmit(link, rng.bytes(20), user, n) for user in range(link.users)])
            for n in range(1500 if profile == "exponential" else 100)
        ]
    )
    channel = clean(profile=profile, power_db=power_db)
    signal, _ = mp.apply_channel(link, channel, sent)
    noisy, truths = mp.apply_channel(link, channel.replace(snr_db=7), sent)
    assert db(power(signal) / power(noisy - signal)) == pytest.approx(7, abs=0.15)
    assert power(noisy - signal) == pytest.approx(truths[0].noise, rel=0.02)


def test_noise_is_gaussian_far_into_its_tails():
    medium = mp.kernel.channel(config_text(SISO, clean(snr_db=0)), 1)
    limits, counts, total = np.array([0.01, 1, 4, 8, 12, 14]), 0, 20_000_000
    for _ in range(100):
        medium.begin_frame()
        squares = np.abs(medium.process(np.empty((1, 0)), total // 100)) ** 2 / SISO.frame.power
        counts += np.array([np.count_nonzero(squares > limit) for limit in limits])
    chance = np.exp(-limits)
    assert np.all(np.abs(counts - total * chance) < 4 * np.sqrt(total * chance * (1 - chance)))


def test_noise_is_white_circular_and_independent_at_each_antenna(vector_target):
    length = 1 << 17
    channel = clean(snr_db=0, antenna_noise_db=[0, db(3)])
    noise = mp.apply_channel(MIMO, channel, np.zeros((2, length)))[0] / np.sqrt(MIMO.frame.power)
    np.testing.assert_allclose(power(noise, axis=1), [0.5, 1.5], rtol=0.02)
    noise /= np.sqrt([[0.5], [1.5]])
    spectra = np.fft.fft(noise, norm="ortho")
    correlation = np.fft.ifft(spectra[0] * spectra.conj())
    correlation[0, 0] = np.mean(noise[0] ** 2)
    assert np.abs(correlation).max() < 4.5 / np.sqrt(length)
    assert stats.kstest(noise.real.ravel() * np.sqrt(2), "norm").pvalue > 0.01


@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_phase_noise_is_wiener_and_the_receivers_part_is_common(share):
    link = mp.Link(tx_antennas=[1, 1], payload_bytes=20)
    channel = clean(linewidth_hz=[100, 400], rx_linewidth_share=share)
    phases = np.array(
        [
            np.unwrap(np.angle(through(link, channel, np.outer(user, np.ones(200_000)))[0]))
            for user in np.eye(2)
        ]
    )
    step = 2 * np.pi * 100 / link.sample_rate
    for lag in (1, 20):
        covariance = np.cov(np.diff(phases[:, ::lag])) / (lag * step)
        np.testing.assert_allclose(covariance, [[1, share], [share, 4]], rtol=0.05, atol=0.06)


def test_the_truth_holds_phase_noise_and_doppler_at_the_trainings_centre():
    channel = clean(profile=[0], cfo=0.4, linewidth_hz=500, doppler_hz=200, delay=3)
    out, truths = mp.apply_channel(SISO, channel, np.ones(5 * SISO.frame_len))
    centre = round(SISO.frame.training_centre)
    for truth in truths:
        expected = truth.csi(SISO)[0, 0, 0] * np.exp(2j * np.pi * 0.4 * centre / 64)
        assert out[0, truth.arrival + centre] == pytest.approx(expected, abs=2e-3)


def test_doppler_gives_the_jakes_autocorrelation():
    link = mp.Link(rx_antennas=16, payload_bytes=20)
    channel = clean(profile=[0], doppler_hz=2000)
    gains = mp.apply_channel(link, channel, np.ones(100_000))[0]
    lags = np.arange(0, 1000, 50)
    measured = [np.mean(gains[:, lag : lag + 99_000] * gains[:, :99_000].conj()) for lag in lags]
    np.testing.assert_allclose(measured, special.j0(2 * np.pi * 2e-3 * lags), atol=0.03)
    assert power(gains**2) == pytest.approx(2, abs=0.15)
    assert np.abs(np.diff(gains)).max() < 0.05, "the taps jump between frames"


@pytest.mark.parametrize("tones", [52, 60])
@pytest.mark.parametrize(
    ("delay", "clock_ppm"), [(0.5, 0), (40.137, 0), (3, 0), (0, 20), (0.3, -100), (2, 1000)]
)
def test_delay_and_clock_offset_are_accurate_on_every_used_tone(tones, delay, clock_ppm):
    link, time = SISO.replace(tones=tones), np.arange(4000)
    channel = clean(delay=delay, clock_ppm=clock_ppm)
    for frequencies in (link.training.band.frequencies / 64, [-tones / 128], [tones / 128]):
        out = through(link, channel, model.tones(frequencies, time))[0]
        expected = model.tones(frequencies, (time - delay) * (1 + clock_ppm * 1e-6))
        assert db(power((out - expected)[150:-150]) / power(expected)) < -55


def test_the_true_response_holds_the_delay_and_a_receivers_early_start():
    channel = clean(profile="exponential", cfo=1.3, delay=2.6, clock_ppm=100)
    sent = np.zeros(2 * SISO.frame_len, complex)
    centre = round(SISO.frame.training_centre)
    sent[SISO.frame_len + centre] = 1
    out, (_, truth) = mp.apply_channel(SISO, channel, sent)
    start, n = truth.arrival - 5, centre + np.arange(-24, 40)
    response = np.fft.fft(np.roll(out[0, start + n] * np.exp(-2j * np.pi * 1.3 * n / 64), -24))
    error = (response - truth.csi(SISO, start)[0, 0])[SISO.used_bins]
    assert db(power(error) / power(response)) < -50


def test_clipping_limits_the_magnitude_and_keeps_the_phase():
    sent, limit = 2 * white(1, 2000), np.sqrt(2 * SISO.frame.power)
    expected = sent * np.minimum(1, limit / np.abs(sent))
    np.testing.assert_allclose(through(SISO, clean(clipping_db=db(2)), sent), expected, atol=1e-6)


@pytest.mark.parametrize(("end", "image_bin", "dc_bin"), [("tx", -3, 2), ("rx", -7, 0)])
def test_iq_imbalance_and_dc_act_at_their_own_end(end, image_bin, dc_bin):
    faults = {f"{end}_iq_gain_db": 1, f"{end}_iq_phase_deg": 4}
    faults["tx_dc_db" if end == "tx" else "dc_db"] = -20
    out = through(SISO, clean(cfo=2, **faults), np.exp(2j * np.pi * 5 * np.arange(64) / 64))
    gain, cosine = 10 ** (1 / 20), np.cos(np.radians(4))
    expected = np.zeros(64)
    expected[image_bin] = (1 - 2 * gain * cosine + gain**2) / (1 + 2 * gain * cosine + gain**2)
    expected[[7, dc_bin]] = 1, SISO.frame.power / 100
    np.testing.assert_allclose(np.abs(np.fft.fft(out[0]) / 64) ** 2, expected, atol=1e-6)


def test_the_interferer_has_its_power_frequency_and_width():
    channel = clean(interferer_db=-10, interferer_tone=-9.5, interferer_linewidth_hz=200)
    out = through(MIMO, channel, np.zeros((2, 50_000)))
    np.testing.assert_allclose(power(out, axis=1), MIMO.frame.power / 10, rtol=1e-4)
    steps = np.angle(out[0, 1:] / out[0, :-1])
    assert steps.mean() * 64 / (2 * np.pi) == pytest.approx(-9.5, abs=0.01)
    assert steps.var() == pytest.approx(2 * np.pi * 200e-6, rel=0.03)


def test_a_bad_sample_spoils_only_its_neighbours():
    sent = white(3, 3000)
    sent[0, 1000] = np.nan
    spoilt = np.flatnonzero(np.isnan(mp.apply_channel(USERS, EVERYTHING, sent)[0]).any(axis=0))
    assert spoilt.min() > 980 and spoilt.max() < 1030
