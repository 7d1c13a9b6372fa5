"""What the scheduler and a radio's tags can do to the receive blocks."""

import time

import numpy as np
import pmt
import pytest
from flowgraphs import (
    EPOCH,
    Reception,
    air,
    assert_same_frames,
    fused_receiver,
    receive_chain,
    rx_time,
    seeded,
    stored_pdus,
    tag,
)
from gnuradio import blocks, gr
from gnuradio import mimopilot as mp

LINK = mp.Link.preset("2x2", payload_bytes=40)
PERIOD = LINK.frame_len + 400


@pytest.fixture(params=[fused_receiver, receive_chain])
def wiring(request):
    return request.param


def received(samples, wiring, link=LINK, **options):
    return Reception(link, samples, wiring, **options).run()


def arrive(store, count):
    deadline = time.monotonic() + 10
    while store.num_messages() < count and time.monotonic() < deadline:
        time.sleep(0.005)
    return store.num_messages() == count


def test_one_sample_at_a_time(wiring):
    samples = air(LINK, 3, gap=90, noise=1e-3, cfo=1.4)
    frames = Reception(LINK, samples, wiring).run(1).frames
    assert len(frames) == 3
    assert_same_frames(frames, mp.receive(LINK, samples))


def test_frames_larger_than_any_buffer_between_foreign_blocks():
    link = mp.Link(fft_len=2048, tx_antennas=2, payload_bytes=30_000, modulation="bpsk")
    assert link.frame_len > 1 << 17

    class WithCopies:
        """A flowgraph with one of GNU Radio's blocks, at its default buffer, on every wire."""

        def __init__(self, top):
            self.top = top

        def connect(self, *points):
            points = [point if isinstance(point, tuple) else (point, 0) for point in points]
            for (block, port), sink in zip(points, points[1:], strict=False):  # noqa: RUF007
                size = block.output_signature().sizeof_stream_item(port)
                self.top.connect((block, port), blocks.copy(size), sink)

    for wiring in (fused_receiver, lambda top, link: receive_chain(WithCopies(top), link)):
        assert received(air(link, 2), wiring, link).payloads == seeded(link, 2)


class Unending(gr.sync_block):
    """Gives its samples, and then stays open like a radio."""

    def __init__(self, samples):
        super().__init__("unending", None, [np.complex64] * len(samples))
        self.samples = samples

    def work(self, _, outputs):
        count = min(len(outputs[0]), self.samples.shape[1])
        for output, row in zip(outputs, self.samples, strict=True):
            output[:count] = row[:count]
        self.samples = self.samples[:, count:]
        return count


@pytest.mark.parametrize("count", [1, 40])
def test_a_frame_is_delivered_without_waiting_for_later_samples(wiring, count):
    top, source, store = gr.top_block(), Unending(air(LINK, count)), blocks.message_debug()
    first, last = wiring(top, LINK)
    for antenna in range(2):
        top.connect((source, antenna), (first, antenna))
    top.msg_connect(last, "pdus", store, "store")
    top.start()
    delivered = arrive(store, count)
    top.stop()
    top.wait()
    assert delivered


def test_inputs_of_unequal_length_end_with_the_shortest(wiring):
    samples = air(LINK, 3)
    assert received([samples[0], samples[1, : 2 * PERIOD]], wiring).payloads == seeded(LINK, 2)


def test_a_flowgraph_runs_again_from_the_start(wiring):
    got = Reception(LINK, air(LINK, 3)[:, :-300], wiring).run()
    first_run = list(got.frames)
    for source in got.sources:
        source.rewind()
    assert got.run().payloads == seeded(LINK, 2) * 2
    assert_same_frames(got.frames, first_run * 2)


def test_lock_and_unlock_neither_restart_the_stream_nor_repeat_a_source():
    top, source, store = gr.top_block(), mp.pdu_source(LINK, 5), blocks.message_debug()
    sender, receiver, offered = mp.transmitter(LINK), mp.receiver(LINK), blocks.message_debug()
    top.msg_connect(source, "pdus", offered, "store")
    for antenna in range(2):
        top.connect((sender, antenna), (receiver, antenna))
    top.msg_connect(receiver, "pdus", store, "store")
    top.start()
    for n, payload in enumerate(seeded(LINK, 3)):
        mp.post(sender, "pdus", mp.make_pdu(payload))
        # GNU Radio drops what its buffers hold at an unlock.
        assert arrive(store, n + 1) and arrive(offered, 5)
        top.lock()
        top.unlock()
    top.stop()
    top.wait()
    starts = [metadata["start"] for metadata, _ in stored_pdus(store)]
    assert np.diff(starts) == pytest.approx(LINK.frame_len, abs=LINK.taps)
    assert offered.num_messages() == 5


@pytest.mark.parametrize("chunk", [None, 97])
@pytest.mark.parametrize(
    ("cut", "lost", "kept"),
    [(PERIOD + 800, 1, [0, 2, 3]), (PERIOD + 800, PERIOD, [0, 3]), (PERIOD, 300, [0, 1, 2, 3])],
)
def test_a_gap_is_counted_exactly_and_costs_only_its_frames(wiring, cut, lost, kept, chunk):
    whole = air(LINK, 4)
    samples = np.delete(whole, np.s_[cut : cut + lost], axis=1)
    got = Reception(LINK, samples, wiring, [rx_time(0, 0), rx_time(cut, cut + lost)]).run(chunk)
    assert (got.first.lost_samples(), got.first.gaps()) == (lost, 1)
    assert got.payloads == [mp.seeded_payload(LINK, n) for n in kept]
    good = [frame for frame in got.frames if frame.payloads[0]]
    assert [metadata["start"] for metadata, _ in got.pdus] == [frame.start for frame in good]
    arrivals = [frame.start + np.linalg.norm(frame.cir, axis=(0, 1)).argmax() for frame in good]
    assert arrivals == [400 + n * PERIOD for n in kept]
    for frame in got.frames:
        expected = 0.999 + frame.start / LINK.sample_rate
        assert frame.time - EPOCH == pytest.approx(expected, abs=3e-7)


@pytest.mark.parametrize(
    "tags",
    [
        pytest.param([rx_time(0, 0), rx_time(900, 900)], id="retune"),
        pytest.param([rx_time(0, 0), rx_time(900, 0, seconds=0)], id="clock set back"),
        pytest.param([rx_time(0, 0, seconds=0), rx_time(900, 0)], id="clock set to the date"),
        pytest.param([rx_time(0, 0), tag(900, "rx_time", pmt.intern("noon"))], id="malformed"),
        pytest.param(
            [rx_time(0, 0), tag(0, "rx_rate", pmt.from_double(9e5)), rx_time(900, 900, rate=9e5)],
            id="coerced rate",
        ),
    ],
)
def test_a_new_time_alone_is_no_gap(wiring, tags):
    got = received(air(LINK, 2), wiring, tags=tags)
    assert (got.first.lost_samples(), got.first.gaps()) == (0, 0)
    assert got.payloads == seeded(LINK, 2)
