"""What the tests of blocks share: running flowgraphs, and wiring the stages."""

import threading

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr
from gnuradio import mimopilot as mp

EPOCH = 1_700_000_000


def run(top, chunk=None):
    """Runs a flowgraph to its end, and fails if it stalls."""
    top.start(chunk) if chunk else top.start()
    waiter = threading.Thread(target=top.wait, daemon=True)
    waiter.start()
    waiter.join(60)
    stalled = waiter.is_alive()
    top.stop()
    assert not stalled, "the flowgraph did not end"


def tag(offset, key, value):
    return gr.python_to_tag({"offset": offset, "key": pmt.intern(key), "value": value})


def rx_time(offset, index, seconds=EPOCH, rate=1e6):
    """A tag that says that the radio took the sample at `offset` as its number `index`."""
    whole, fraction = divmod(0.999 + index / rate, 1)
    value = pmt.make_tuple(pmt.from_uint64(seconds + int(whole)), pmt.from_double(fraction))
    return tag(offset, "rx_time", value)


def tags_of(sink, key):
    """(offset, value) of a vector sink's tags with this key."""
    return [(t.offset, pmt.to_python(t.value)) for t in sink.tags() if str(t.key) == key]


def tap(top, endpoint, sink=blocks.vector_sink_c):
    made = sink()
    top.connect(endpoint, made)
    return made


def stored_pdus(store):
    return [mp.read_pdu(store.get_message(i)) for i in range(store.num_messages())]


def fused_receiver(top, link, **options):
    block = mp.receiver(link, **options)
    return block, block


def receive_chain(top, link, estimator=None, stages=None):
    """The first and the last block of the receive stages. `stages` is filled with all of them."""
    sync, cfo, deframer = mp.frame_sync(link), mp.cfo_estimator(link), mp.deframer(link)
    estimator = estimator or mp.channel_estimator(link)
    tracker, detector, decoder = mp.phase_tracker(link), mp.detector(link), mp.frame_decoder(link)
    top.connect(sync, cfo, deframer, estimator, tracker)
    top.connect((deframer, 0), (tracker, 1))
    top.connect((deframer, 1), (tracker, 2))
    top.connect((deframer, 1), (detector, 2))
    for port in (0, 1):
        top.connect((tracker, port), (detector, port), (decoder, port))
    if stages is not None:
        stages |= {block.name(): block for block in (sync, cfo, deframer, estimator, tracker)}
        stages["detector"] = detector
    return sync, decoder


both_wirings = pytest.mark.parametrize("wiring", [fused_receiver, receive_chain])


class Reception:
    """A flowgraph from samples [rx, n] to a receiver's messages."""

    def __init__(self, link, samples, wiring=fused_receiver, tags=(), **options):
        self.top = gr.top_block(catch_exceptions=False)
        self.first, self.last = wiring(self.top, link, **options)
        self.sources = [blocks.vector_source_c(row, False, 1, list(tags)) for row in samples]
        for antenna, source in enumerate(self.sources):
            self.top.connect(source, (self.first, antenna))
        self.sink, self.store = mp.frame_sink(), blocks.message_debug()
        self.top.msg_connect(self.last, "frames", self.sink, "frames")
        self.top.msg_connect(self.last, "pdus", self.store, "store")

    def run(self, chunk=None):
        run(self.top, chunk)
        return self

    @property
    def frames(self):
        return self.sink.frames

    @property
    def pdus(self):
        return stored_pdus(self.store)

    @property
    def payloads(self):
        return [payload for _, payload in self.pdus]


class Transmission:
    """A flowgraph from each user's PDUs through the simulated channel to a receiver's messages."""

    def __init__(self, link, channel, frames, wiring=fused_receiver, silent=(), gap=400):
        top, medium = gr.top_block(catch_exceptions=False), mp.mimo_channel(link, channel, 1)
        sources = [mp.pdu_source(link, frames, user=user) for user in range(link.users)]
        antennas = []
        for user, count in enumerate(link.user_antennas):
            if user in silent:
                sender = blocks.null_source(gr.sizeof_gr_complex)
            else:
                sender = mp.transmitter(link, user, gap=gap)
                top.msg_connect(sources[user], "pdus", sender, "pdus")
            antennas += [(sender, antenna) for antenna in range(count)]
        for port, antenna in enumerate(antennas):
            top.connect(antenna, (medium, port))
        first, last = wiring(top, link)
        for antenna in range(link.rx_antennas):
            top.connect((medium, antenna), (first, antenna))
        sink, store = mp.frame_sink(), blocks.message_debug()
        top.msg_connect(last, "frames", sink, "frames")
        top.msg_connect(last, "pdus", store, "store")
        run(top)
        self.frames, self.pdus = sink.frames, stored_pdus(store)


def seeded(link, count):
    """The payloads of `air`, in the order of a receiver's PDUs."""
    return [mp.seeded_payload(link, n, user) for n in range(count) for user in range(link.users)]


def air(link, count, gap=400, noise=1e-4, cfo=0.0, seed=1):
    """[rx, n]: seeded frames, each after `gap` samples, through a fixed, flat, unitary channel."""
    rng = np.random.default_rng(seed)
    tx, rx = link.total_tx_antennas, link.rx_antennas
    size = max(tx, rx)
    mixing = np.linalg.qr(rng.normal(size=(size, size)) + 1j * rng.normal(size=(size, size)))[0]
    pieces = []
    for n in range(count):
        users = [mp.transmit(link, mp.seeded_payload(link, n, u), u, n) for u in range(link.users)]
        pieces += [np.zeros((tx, gap)), np.vstack(users)]
    samples = mixing[:rx, :tx] @ np.hstack(pieces)
    samples *= np.exp(2j * np.pi * cfo * np.arange(samples.shape[1]) / link.fft_len)
    samples += np.sqrt(noise / 2) * rng.normal(size=(*samples.shape, 2)).view(complex)[..., 0]
    return samples.astype(np.complex64)


def assert_same_frames(frames, expected):
    assert [frame.start for frame in frames] == [frame.start for frame in expected]
    for frame, other in zip(frames, expected, strict=True):
        for field in ("payloads", "sequences", "decoded"):
            assert getattr(frame, field) == getattr(other, field), field
        for field in ("snr_db", "noise", "cfo", "clock_ppm", "evm", "cir", "csi"):
            np.testing.assert_array_equal(getattr(frame, field), getattr(other, field), field)
