"""The faults that users of other OFDM modules report, and bad samples, over every preset."""

import numpy as np
import pytest
from flowgraphs import (
    Reception,
    Transmission,
    air,
    assert_same_frames,
    fused_receiver,
    receive_chain,
    rx_time,
    seeded,
)
from gnuradio import mimopilot as mp

GAP = 400
CASES = {name: (name, fused_receiver) for name in mp.link.preset_names()}
CASES["2x2 in stages"] = ("2x2", receive_chain)
CASES["hopping, continuous"] = ("hopping", fused_receiver, ("preamble", False))


@pytest.fixture(scope="module", params=CASES.values(), ids=CASES)
def case(request):
    preset, wiring, *fields = request.param
    return mp.Link.preset(preset, **dict(fields)), wiring


@pytest.fixture
def link(case):
    return case[0]


@pytest.fixture
def receive(case):
    link, wiring = case
    return lambda samples, chunk=None, tags=(): Reception(link, samples, wiring, tags).run(chunk)


def intact(link, frames, starts):
    """The numbers of the frames, sent at `starts`, that came whole. No payload may be wrong."""
    numbers = []
    for frame in frames:
        number = int(np.argmin(np.abs(np.subtract(starts, frame.start))))
        sent = seeded(link, number + 1)[-link.users :]
        assert all(got in (None, right) for got, right in zip(frame.payloads, sent, strict=True))
        in_place = abs(frame.start - starts[number]) <= link.taps
        if in_place and (frame.payloads == sent or not link.payload_bytes):
            numbers.append(number)
    return numbers


def starts_of(link, count, gap=GAP):
    return gap + (link.frame_len + gap) * np.arange(count)


@pytest.mark.parametrize("spacings", [0, 8, 5.3])
def test_dc_or_a_tone_is_no_frame(link, receive, spacings):
    tone = 0.3 * np.exp(2j * np.pi * spacings * np.arange(30_000) / link.fft_len)
    assert receive([tone * 1j**antenna for antenna in range(link.rx_antennas)]).frames == []


@pytest.mark.parametrize("length", [0, 1])
def test_a_stream_of_next_to_nothing_ends(link, receive, length):
    assert receive(np.ones((link.rx_antennas, length), complex)).frames == []


@pytest.mark.parametrize("chunk", [37, 1000])
def test_chunk_sizes_do_not_matter(link, receive, chunk):
    samples = air(link, 3, gap=90, cfo=0.4)
    frames = receive(samples, chunk).frames
    assert len(frames) == 3
    assert_same_frames(frames, mp.receive(link, samples))


@pytest.mark.parametrize("gap", [0, 300])
def test_noiseless_frames_from_the_first_sample_to_the_last(link, receive, gap):
    frames = receive(air(link, 6, gap=gap, noise=0)[:, gap:]).frames
    assert len(frames) == 6
    assert intact(link, frames, starts_of(link, 6, gap) - gap) == list(range(6))
    unused = np.setdiff1d(np.arange(link.fft_len), link.used_bins)
    for frame in frames:
        assert np.isfinite([frame.snr_db, *frame.cfo, *frame.cir.flat, *frame.csi.flat]).all()
        assert np.isfinite(frame.evm).all() or not link.payload_bytes
        assert not frame.csi[..., unused].any()


def test_the_first_and_last_bursts_of_a_transmitter_arrive(case):
    link, wiring = case
    frames = Transmission(link, mp.Channel(profile="awgn", snr_db=None), 150, wiring).frames
    assert intact(link, frames, starts_of(link, 150) - GAP) == list(range(150))


@pytest.mark.parametrize("fill", [b"", b"\x00", b"\xff"])
def test_the_default_amplitude_does_not_clip(link, fill):
    for user in range(link.users):
        sent = mp.transmit(link, fill * link.payload_bytes, user)
        assert np.abs(sent.view(np.float32)).max() < 1


def test_frames_larger_than_the_buffers(case):
    link, wiring = case
    if link.payload_bytes:
        link = link.replace(payload_bytes=3000 * link.streams // link.users, modulation="bpsk")
        assert link.frame_len > 1 << 16
    frames = Reception(link, air(link, 2), wiring).run().frames
    assert intact(link, frames, starts_of(link, 2)) == [0, 1]


def test_a_retune_is_no_overflow(link, receive):
    tags = [rx_time(n, n, rate=link.sample_rate) for n in (0, GAP + link.frame_len // 2)]
    got = receive(air(link, 2), tags=tags)
    assert (got.first.lost_samples(), got.first.gaps()) == (0, 0)
    assert intact(link, got.frames, starts_of(link, 2)) == [0, 1]


@pytest.mark.parametrize("fault", [np.nan, np.inf, 3e38, "cut off", "dead antenna", "gain jump"])
def test_bad_samples_cost_only_their_frame(link, receive, fault):
    samples, starts = air(link, 3), starts_of(link, 3)
    middle, end = starts[1] + link.frame_len // 2, starts[1] + link.frame_len
    if fault == "cut off":
        samples = np.delete(samples, np.s_[middle:end], axis=1)
        starts[2] -= end - middle
    elif fault == "dead antenna":
        samples[-1, starts[1] - GAP : end] = 0
    elif fault == "gain jump":
        samples[:, middle:] *= 1000
    else:
        samples[:, middle : middle + 50] = fault
    assert intact(link, receive(samples).frames, starts) in ([0, 2], [0, 1, 2])


@pytest.mark.parametrize("scale", [1e-25, 32768, 1e25])
def test_any_scale(link, receive, scale):
    samples = air(link, 2) * np.float32(scale)
    frames = receive(samples).frames
    assert intact(link, frames, starts_of(link, 2)) == [0, 1]
    assert_same_frames(frames, mp.receive(link, samples))
