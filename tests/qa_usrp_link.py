"""Links through gr-uhd's own sink and source, on the simulated USRP."""

import threading

import numpy as np
import pmt
import pytest
from flowgraphs import run, tag, tap
from gnuradio import blocks, gr
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.radio.schedule import Schedule
from gnuradio.mimopilot.radio.stream_gate import stream_gate
from streams import DATA_PRESETS
from usrps import CLEAN, isolated, measured, radio, sim

LINK = mp.Link.preset("2x2")
FAULTS = "overflows", "underflows", "late"


def faults(report):
    return {key: report[key] for key in FAULTS if report[key]}


def delivered(link, frames):
    """The numbers of the frames that passed every CRC. Any wrong payload is a failure."""
    for frame in frames:
        for user, (payload, number) in enumerate(zip(frame.payloads, frame.sequences, strict=True)):
            assert payload is None or payload == mp.seeded_payload(link, number, user)
    return [frame.sequences[0] for frame in frames if None not in frame.payloads]


def arrivals(frames):
    """Of each frame's strongest path, as a sample and as the device's time."""
    delays = np.array([np.abs(frame.cir[0, 0]).argmax() for frame in frames])
    starts, times = np.array([(frame.start, frame.time) for frame in frames]).T
    return starts.astype(int) + delays, times + delays / LINK.sample_rate


def all_but(count, *lost):
    return [number for number in range(count) if number not in lost]


@pytest.mark.parametrize("preset", DATA_PRESETS)
def test_every_preset_delivers_its_frames(preset):
    link = mp.Link.preset(preset)
    report, frames = measured(link, radio(), 100)
    numbers = delivered(link, frames)
    assert report["frames_sent"] == 100
    assert report["frames_ok"] == len(numbers) >= 99
    assert (numbers[0], numbers[-1]) == (0, 99)
    assert report["measured_snr_db"] == pytest.approx(30, abs=1)
    assert not faults(report)
    assert not report["clipped"]


def test_a_sounding_link_counts_the_frames_that_it_finds():
    report, frames = measured(mp.Link.preset("wifi-ltf"), radio(), 20)
    assert report["frames_ok"] == len(frames) == 20


@pytest.mark.parametrize("mode", ["burst", "continuous"])
def test_frames_keep_to_their_slots_and_carry_the_devices_time(mode):
    report, frames = measured(LINK, radio(mode=mode, interval=0.01), 12)
    assert delivered(LINK, frames) == all_but(12)
    assert not faults(report)
    np.testing.assert_allclose(np.diff(arrivals(frames)[1]), 0.01, atol=1e-9)
    assert 0.5 < frames[0].time < 60


def test_a_frame_larger_than_any_buffer():
    link = mp.Link.preset("1x1", modulation="bpsk", payload_bytes=12000)
    assert link.frame_len > 1 << 18
    assert delivered(link, measured(link, radio(), 2)[1]) == [0, 1]


def test_the_setups_channel_lies_between_the_ends():
    channel = {"profile": [0, -3, -6], "snr_db": 25, "cfo": 0.3}
    report, frames = measured(LINK, radio(lo_offset=2e6), 60, channel)
    assert report["cfo_hz"] == pytest.approx([0.3 * LINK.spacing_hz], rel=0.01)
    assert report["measured_snr_db"] == pytest.approx(25, abs=1.5)
    gains = [np.sum(np.abs(frame.cir) ** 2) for frame in frames]
    assert np.std(gains) > 0.15 * np.mean(gains)


def test_two_devices(tmp_path):
    ends = {
        f"{end}_device": sim(f"serial=sim{n},air={tmp_path}/air")
        for n, end in enumerate(["tx", "rx"])
    }
    report, frames = measured(LINK, radio(**ends), 20)
    assert delivered(LINK, frames) == all_but(20)
    assert [report["radio"][end]["serial"] for end in ("tx", "rx")] == ["sim0", "sim1"]


@pytest.mark.parametrize("device", ["", "like=b210,"])
def test_late_bursts_are_counted_once_and_cost_only_themselves(device):
    report, frames = measured(LINK, radio(f"{device}late=0:7:8:29"), 30)
    assert faults(report) == {"late": 4}
    assert delivered(LINK, frames) == all_but(30, 0, 7, 8, 29)


@pytest.mark.parametrize("device", ["", "like=b210,"])
@pytest.mark.parametrize("mode", ["burst", "continuous"])
def test_underflows_are_counted_and_cost_only_the_frames_that_they_touch(device, mode):
    burst = Schedule.of(LINK, radio(mode=mode)).burst_len
    places = ":".join(str(number * burst + 500) for number in (3, 4, 19))
    settings = radio(f"{device}underflow={places},fault_samples=2500", mode=mode)
    report, frames = measured(LINK, settings, 20)
    assert faults(report) == {"underflows": 3}
    assert delivered(LINK, frames) == all_but(20, 3, 4, 19)


@pytest.mark.parametrize("length", [1, 700, 9000])
def test_overflows_are_counted_and_cost_only_the_frames_that_they_touch(length):
    """They come well within gr-uhd's 750 ms between messages."""
    _, clean = measured(LINK, radio(), 30)
    starts, _ = arrivals(clean)
    places = [starts[2] + 1500, starts[10] + 200, starts[20] + LINK.frame_len + 60]
    arguments = f"overflow={':'.join(map(str, places))},fault_samples={length}"
    report, frames = measured(LINK, radio(arguments), 30)
    assert faults(report) == {"overflows": 3}
    assert report["lost_samples"] == 3 * length

    def is_touched(start):
        return any(start < place + length and place < start + LINK.frame_len for place in places)

    numbers = delivered(LINK, frames)
    assert set(numbers) >= {n for n, start in enumerate(starts) if not is_touched(start)}
    assert len(numbers) < 30
    samples, times = arrivals([frame for frame in frames if frame.payloads[0]])
    np.testing.assert_array_equal(samples, starts[numbers])
    np.testing.assert_allclose(np.diff(times) * LINK.sample_rate, np.diff(samples), atol=1e-3)


def test_gaps_that_end_between_samples_are_counted_as_the_receiver_does():
    times = {0: 0, 1000: 1010.4, 2000: 2020.8, 3000: 3020.8, 4000: 4031.2}
    tags = [
        tag(offset, "rx_time", pmt.make_tuple(pmt.from_uint64(7), pmt.from_double(time / 1e6)))
        for offset, time in times.items()
    ]
    top, gate = gr.top_block(), stream_gate(1, 1e6, None, lambda: False)
    receiver = mp.receiver(mp.Link.preset("1x1"))
    top.connect(blocks.vector_source_c([0] * 5000, False, 1, tags), gate, receiver)
    passed = tap(top, gate)
    run(top)
    assert (gate.gaps, gate.lost) == (receiver.gaps(), receiver.lost_samples()) == (3, 30)
    assert len(passed.data()) == 5000


@isolated
def with_a_stalled_host():
    """The device is paced, and what takes the frames holds everything up once."""
    found = []

    def take(frame):
        found.append(frame)
        if len(found) == 5:
            threading.Event().wait(3)

    link, settings = LINK.replace(payload_bytes=20), radio("paced=1,buffer=0.1", interval=0.002)
    return link, mp.measure(link, settings, CLEAN, 2500, on_frame=take), found


def test_a_host_that_falls_behind_gets_an_overflow_and_goes_on():
    link, report, frames = with_a_stalled_host()
    numbers = delivered(link, frames)
    assert report["overflows"] >= 1
    assert report["frames_sent"] == 2500 > len(numbers) == report["frames_ok"]
    assert np.diff(numbers).max() > 100


@isolated
def with_a_failing(callback):
    return mp.measure(LINK, radio(), CLEAN, 10**9, **{callback: lambda _: 1 / 0})


@pytest.mark.parametrize("callback", ["on_frame", "on_samples", "on_progress"])
def test_a_callback_that_fails_ends_the_run(callback):
    with pytest.raises(ZeroDivisionError):
        with_a_failing(callback)


def test_too_much_gain_clips_and_says_so():
    report, _ = measured(LINK, radio(tx_gain=80, rx_gain=70), 5)
    assert report["clipped"] > 1000
    assert report["peak_dbfs"] == pytest.approx([0, 0], abs=0.01)
