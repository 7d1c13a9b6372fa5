"""Common phase, clock offset, and noise that differs between tones and antennas."""

import numpy as np
import pytest
from gnuradio import mimopilot as mp
from reference.receive import gaussian, through
from streams import DATA_PRESETS, all_users, clear_taps, stream

LINK = mp.Link.preset("1x1")


def tracked(link, samples):
    frame = mp.kernel.rx_frame(link)
    frame.samples[:] = samples[:, : link.frame_len].ravel()
    for stage in (mp.kernel.deframer, mp.kernel.channel_estimator, mp.kernel.phase_tracker):
        stage(link).process(frame)
    return frame


def clean(link):
    return through(link, all_users(link), clear_taps(link))


def frames_through(link, count, **channel):
    sent = np.tile(np.pad(all_users(link), [(0, 0), (0, 400)]), count)
    starts = range(0, sent.shape[1], link.frame_len + 400)
    return mp.receive(link, mp.apply_channel(link, mp.Channel(**channel), sent, starts=starts)[0])


@pytest.mark.parametrize(("step", "most_error"), [(0, 0.012), (0.003, 0.04), (0.02, 0.08)])
def test_the_phase_is_smoothed_as_much_as_its_noise_allows(step, most_error, vector_target):
    rng, errors = np.random.default_rng(0), []
    for _ in range(10):
        phase = np.cumsum(step * rng.standard_normal(LINK.frame_len) + 1e-3)
        samples = clean(LINK) * np.exp(1j * phase) + 0.06 * gaussian(rng, 1, LINK.frame_len)
        frame = tracked(LINK, samples)
        own = np.angle(frame.csi.sum()) + frame.rotations[::2]
        true = phase[LINK.frame.data_start :].reshape(-1, 80)[:, 16:].mean(axis=1)
        errors.append(np.angle(np.exp(1j * (own - true))))
    # One symbol's pilots alone would be off by 0.064 radians, and by more under phase noise.
    assert np.sqrt(np.mean(np.square(errors))) < most_error


def test_the_offset_nears_the_bound_of_the_known_tones():
    snr = 10
    errors = [f.cfo - 0.2 for f in frames_through(LINK, 300, profile="awgn", snr_db=10, cfo=0.2)]
    starts = np.r_[LINK.frame.training_starts, np.arange(LINK.frame.data_start, LINK.frame_len, 80)]
    weights = np.where(starts < LINK.frame.data_start, 52, 4) * snr * 64 / 52
    spread = np.sum(weights * (starts - np.average(starts, weights=weights)) ** 2)
    bound = LINK.fft_len / (2 * np.pi * np.sqrt(2 * spread))
    assert 0.9 * bound < np.sqrt(np.mean(np.square(errors))) < 1.5 * bound


@pytest.mark.parametrize(("ppm", "payload_bytes"), [(0, 500), (-20, 500), (100, 500), (-15, 12000)])
def test_the_clock_offset_is_measured_and_tracked(ppm, payload_bytes):
    link = LINK.replace(payload_bytes=payload_bytes, modulation="16qam")
    frames = frames_through(link, 8, profile="awgn", snr_db=25, clock_ppm=ppm)
    assert [frame.payloads[0] is not None for frame in frames] == [True] * 8
    assert np.mean([frame.clock_ppm for frame in frames]) == pytest.approx(ppm, abs=2)


@pytest.mark.parametrize("preset", DATA_PRESETS)
def test_every_preset_bears_a_real_oscillator(preset):
    link = mp.Link.preset(preset, sample_rate=5e6)
    channel = mp.Channel(snr_db=25, cfo=0.3, clock_ppm=20, linewidth_hz=50)
    assert mp.simulate(link, channel, frames=300).summary()["per"] < 0.02


def test_noise_is_measured_for_each_antenna_and_tone():
    link, rng = mp.Link(rx_antennas=2, training={"symbols": 16}), np.random.default_rng(1)
    samples = clean(link) + np.array([[0.01], [0.04]]) * gaussian(rng, 2, link.frame_len)
    samples += 0.02 * np.exp(2j * np.pi * 9 * np.arange(link.frame_len) / 64 * 1.003)
    noise = tracked(link, samples).noise.reshape(2, 64)
    np.testing.assert_allclose(np.median(noise, axis=1), [1e-4, 16e-4], rtol=0.3)
    np.testing.assert_allclose(noise[:, 9], 64 * 0.02**2, rtol=0.3)


@pytest.mark.parametrize("kept", [640, 960, 3040])
def test_noise_after_a_frames_last_whole_symbol_does_not_pull_its_offset(kept):
    samples, [start] = stream(LINK, 1, cfo=0.1)
    noise = np.sqrt(LINK.frame.power / 1000) * gaussian(np.random.default_rng(0), *samples.shape)
    samples[:, start + kept :] = noise[:, start + kept :]
    (frame,) = mp.receive(LINK, samples)
    assert frame.cfo == pytest.approx([0.1], abs=0.001)
