"""Whatever a stream holds, no wrong payload passes and the next good frame is decoded."""

import numpy as np
import pytest
from gnuradio import mimopilot as mp
from reference.receive import gaussian
from streams import DATA_PRESETS, delivered, payloads, stream


@pytest.fixture(scope="module", params=DATA_PRESETS)
def link(request):
    return mp.Link.preset(request.param)


def expected(link, *indices):
    return [payloads(link, index) for index in indices]


def receive(link, samples):
    frames = mp.receive(link, samples)
    for frame in frames:
        numbers = frame.cfo, frame.cir, frame.csi, frame.snr_db, frame.evm, frame.clock_ppm
        assert all(np.isfinite(values).all() for values in numbers)
    return frames


@pytest.mark.parametrize("noise", [0, 1e-3, 0.3])
@pytest.mark.parametrize("spacings", [0, 0.4, 3, -11.7, 31])
def test_dc_or_a_tone_is_no_frame(link, spacings, noise):
    tone = np.exp(2j * np.pi * spacings * np.arange(30_000) / link.fft_len)
    samples = tone + noise * gaussian(np.random.default_rng(0), link.rx_antennas, len(tone))
    assert receive(link, samples) == []


@pytest.mark.parametrize("gap", [0, 1, 1000])
def test_noiseless_frames_from_the_first_sample_to_the_last(link, gap):
    frames = receive(link, stream(link, gap=gap, snr_db=None)[0])
    assert [frame.payloads for frame in frames] == expected(link, 0, 1, 2)
    assert frames[0].start >= 0


@pytest.mark.parametrize("scale", [1e-36, 1e-20, 1e-9, 1e-5, 32768, 1e12, 1e20, 1e37])
def test_any_scale(link, scale):
    samples, _ = stream(link, 1)
    (plain,), (scaled,) = receive(link, samples), receive(link, samples * scale)
    assert scaled.payloads == payloads(link, 0)
    assert scaled.snr_db == pytest.approx(plain.snr_db, abs=0.1)
    # Rounding may tip the start by a sample, which turns the phases.
    assert abs(scaled.start - plain.start) <= 1
    np.testing.assert_allclose(abs(scaled.csi.astype(complex)) / scale, abs(plain.csi), atol=0.02)


@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf * 1j, 3e38, 1e9])
@pytest.mark.parametrize("where", [-30, 40, 250, 700])
def test_bad_values_cost_at_most_their_frame(link, value, where):
    samples, starts = stream(link)
    samples[0, starts[1] + where : starts[1] + where + 20] = value
    assert delivered(receive(link, samples)) in (expected(link, 0, 2), expected(link, 0, 1, 2))


@pytest.mark.parametrize("kept", [60, 130, 170, 300, 1000])
def test_a_cut_off_frame_does_not_hide_the_next(link, kept):
    samples, starts = stream(link, gap=0)
    samples = np.delete(samples, np.s_[starts[1] + kept : starts[2]], axis=1)
    assert delivered(receive(link, samples)) == expected(link, 0, 2)


@pytest.mark.parametrize("gain", [1e-6, 1e-2, 1e2, 1e6])
@pytest.mark.parametrize("where", [0, 80, 600])
def test_a_jump_in_gain_costs_at_most_its_frame(link, gain, where):
    samples, starts = stream(link, gap=0)
    samples[:, starts[1] + where :] *= gain
    got = delivered(receive(link, samples))
    assert got[0] == payloads(link, 0)
    assert got[-1] == payloads(link, 2)
    assert all(
        p in (None, q) for each in got[1:-1] for p, q in zip(each, payloads(link, 1), strict=True)
    )


@pytest.mark.parametrize("dead", ["zeros", "noise", "nan", "loud noise"])
def test_a_dead_antenna_leaves_the_others_working(link, dead):
    link = link.replace(rx_antennas=link.rx_antennas + 1)
    samples, _ = stream(link, faded=True)
    noise = gaussian(np.random.default_rng(5), samples.shape[1])
    samples[0] = {"zeros": 0, "noise": 0.006 * noise, "nan": np.nan, "loud noise": 3 * noise}[dead]
    assert delivered(receive(link, samples)) == expected(link, 0, 1, 2)


@pytest.mark.parametrize("dc", [0.02, 0.3, 20])
@pytest.mark.parametrize("cfo", [0, 0.4, 3.1])
def test_a_dc_offset_under_the_frames(link, dc, cfo):
    link = link.replace(modulation="16qam")
    samples, _ = stream(link, cfo=cfo)
    assert delivered(receive(link, samples + dc * 1j**0.3)) == expected(link, 0, 1, 2)
