"""`transmitter`, its three stages, and the source of test PDUs."""

import time

import numpy as np
import pmt
import pytest
from flowgraphs import run, tags_of, tap
from gnuradio import blocks, gr
from gnuradio import mimopilot as mp

SHORT = mp.Link.preset("2x2", payload_bytes=20)
LINKS = {
    "2x2": SHORT,
    "second user": mp.Link(tx_antennas=[1, 2], space_time="alamouti", payload_bytes=30),
    "zero padded": mp.Link(guard="zp", payload_bytes=30),
    "sounding": mp.Link.preset("wifi-ltf"),
    "larger than any buffer": mp.Link(payload_bytes=8000, modulation="bpsk"),
}


def fused(top, link, user=0, **padding):
    block = mp.transmitter(link, user, **padding)
    return block, block


def chain(top, link, user=0, **padding):
    encoder, framer = mp.frame_encoder(link, user), mp.framer(link, user, **padding)
    top.connect(encoder, mp.training_inserter(link, user), framer)
    return encoder, framer


class Transmission:
    def __init__(self, link, wiring=fused, user=0, **padding):
        self.top = gr.top_block()
        self.first, last = wiring(self.top, link, user, **padding)
        self.sinks = [tap(self.top, (last, port)) for port in range(link.user_antennas[user])]

    def send(self, messages, chunk=None):
        for message in messages:
            mp.post(self.first, "pdus", message)
        mp.end_messages(self.first)
        run(self.top, chunk)
        return self

    def feed_from(self, source):
        self.source = source
        self.top.msg_connect(source, "pdus", self.first, "pdus")
        return self

    @property
    def samples(self):
        return np.array([sink.data() for sink in self.sinks], np.complex64)

    @property
    def sequences(self):
        return [number for _, number in tags_of(self.sinks[0], "frame")]


@pytest.mark.parametrize("wiring", [fused, chain])
@pytest.mark.parametrize("name", LINKS)
def test_bursts_are_the_array_calls_frames_padded_and_tagged(name, wiring):
    link, lead, gap = LINKS[name], 7, 50
    user = link.users - 1
    payloads = [mp.seeded_payload(link, 0), b"", b"abc"[: link.payload_bytes]]
    sent = Transmission(link, wiring, user, lead=lead, gap=gap).send(map(mp.make_pdu, payloads))
    frames = [mp.transmit(link, payload, user, n) for n, payload in enumerate(payloads)]
    expected = np.hstack([np.pad(frame, ((0, 0), (lead, gap))) for frame in frames])
    np.testing.assert_array_equal(sent.samples, expected)
    burst = lead + link.frame_len + gap
    for sink in sent.sinks:
        assert tags_of(sink, "packet_len") == [(n * burst, burst) for n in range(3)]
        assert tags_of(sink, "frame") == [(n * burst + lead, n) for n in range(3)]
    assert (sent.first.frames_sent(), sent.first.refused()) == (3, 0)
    assert np.abs(sent.samples.view(np.float32)).max() <= 1


@pytest.mark.parametrize("wiring", [fused, chain])
@pytest.mark.parametrize("chunk", [1, 61])
def test_output_does_not_depend_on_the_schedulers_chunks(wiring, chunk):
    pdus = [mp.make_pdu(b"one"), mp.make_pdu(b"two")]
    whole = Transmission(SHORT, gap=9).send(pdus).samples
    cut = Transmission(SHORT, wiring, gap=9).send(pdus, chunk).samples
    np.testing.assert_array_equal(cut, whole)


def test_takes_bytes_in_every_form_that_gnu_radio_sends():
    vector = pmt.init_u8vector(2, [1, 255])
    forms = [
        pmt.cons(pmt.PMT_NIL, vector),
        pmt.cons(pmt.to_pmt({"sequence": "not a number", "snr": 3.0}), vector),
        pmt.cons(pmt.intern("label"), vector),
        pmt.cons(pmt.PMT_NIL, pmt.init_s8vector(2, [1, -1])),
        vector,
    ]
    expected = np.hstack([mp.transmit(SHORT, b"\x01\xff", sequence=n) for n in range(len(forms))])
    np.testing.assert_array_equal(Transmission(SHORT).send(forms).samples, expected)


@pytest.mark.parametrize("wiring", [fused, chain])
def test_refuses_bad_messages_and_goes_on(wiring, capfd):
    bad = [
        mp.make_pdu(bytes(21)),
        pmt.intern("hello"),
        pmt.PMT_NIL,
        pmt.to_pmt({"a": 1}),
        pmt.cons(pmt.PMT_NIL, pmt.init_f32vector(1, [1.0])),
    ]
    sent = Transmission(SHORT, wiring).send([*bad, mp.make_pdu(b"good")])
    assert (sent.first.frames_sent(), sent.first.refused()) == (1, len(bad))
    np.testing.assert_array_equal(sent.samples, mp.transmit(SHORT, b"good"))
    log = "".join(capfd.readouterr())
    assert "21 bytes are more than the 20" in log
    assert "raise the link's payload_bytes" in log
    assert "not a PDU of bytes" in log


def test_any_message_sounds_the_channel():
    link = LINKS["sounding"]
    sent = Transmission(link).send([pmt.PMT_T, mp.make_pdu(b"ignored")])
    assert sent.samples.shape == (1, 2 * link.frame_len)


def test_sequence_numbers_follow_the_metadata_and_wrap():
    pdus = [mp.make_pdu(b"", 65534), mp.make_pdu(b""), mp.make_pdu(b"")]
    assert Transmission(SHORT).send(pdus).sequences == [65534, 65535, 0]


def test_sends_a_queue_longer_than_the_schedulers_limit():
    link, count = LINKS["sounding"], 9000
    top, block = gr.top_block(), mp.transmitter(link)
    top.connect(block, blocks.null_sink(gr.sizeof_gr_complex))
    for _ in range(count):
        mp.post(block, "pdus", pmt.PMT_T)
    mp.end_messages(block)
    run(top)
    assert block.nitems_written(0) == count * link.frame_len


def test_sleeps_while_idle_and_sends_a_lone_burst_whole():
    sent = Transmission(SHORT, gap=30)
    sent.top.start()
    before = time.process_time()
    time.sleep(0.3)
    idle_cpu = time.process_time() - before
    mp.post(sent.first, "pdus", mp.make_pdu(b"alone"))
    deadline = time.monotonic() + 20
    while sent.sinks[0].nitems_read(0) < SHORT.frame_len + 30 and time.monotonic() < deadline:
        time.sleep(0.005)
    sent.top.stop()
    sent.top.wait()
    assert len(sent.sinks[0].data()) == SHORT.frame_len + 30
    assert idle_cpu < 0.1


@pytest.mark.parametrize("block", [mp.transmitter, mp.framer])
@pytest.mark.parametrize(
    ("options", "cause"), [({"user": 1}, "user"), ({"user": -1}, "user"), ({"gap": -1}, "gap")]
)
def test_bad_arguments_are_named(block, options, cause):
    with pytest.raises(ValueError, match=cause):
        block(SHORT, **options)


def test_source_sends_its_count_of_seeded_payloads_on_each_run():
    sent = Transmission(SHORT).feed_from(mp.pdu_source(SHORT, 5, seed=3))
    run(sent.top)
    run(sent.top)
    frames = [mp.transmit(SHORT, mp.seeded_payload(SHORT, n, seed=3), 0, n) for n in range(5)]
    np.testing.assert_array_equal(sent.samples, np.hstack(frames * 2))


def test_endless_source_waits_for_the_transmitter_and_ends_with_it():
    link = mp.Link.preset("1x1")
    top, source, block = gr.top_block(), mp.pdu_source(link), mp.transmitter(link)
    top.msg_connect(source, "pdus", block, "pdus")
    throttle = blocks.throttle(gr.sizeof_gr_complex, 1e6)
    head = blocks.head(gr.sizeof_gr_complex, 300_000)
    top.connect(block, throttle, head, blocks.null_sink(gr.sizeof_gr_complex))
    run(top)
    assert block.frames_sent() >= 300_000 // link.frame_len
    assert source.pdus_sent() - block.frames_sent() <= 130


def test_source_keeps_below_its_rate():
    sent = Transmission(SHORT).feed_from(mp.pdu_source(SHORT, 5, rate=20))
    began = time.monotonic()
    run(sent.top)
    assert time.monotonic() - began >= 4 / 20
    assert sent.sequences == list(range(5))


def test_seeded_payloads_differ_by_all_that_names_them_and_wrap_with_the_sequence():
    keys = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]
    assert len({mp.seeded_payload(SHORT, *key) for key in keys}) == len(keys)
    assert mp.seeded_payload(SHORT, 65536 + 4) == mp.seeded_payload(SHORT, 4)


@pytest.mark.parametrize("payload", [b"", b"\x00\xff", bytearray(b"ab"), np.array([1, 200])])
def test_a_pdu_holds_one_byte_for_each_value(payload):
    pdu = mp.make_pdu(payload, 7)
    assert pmt.u8vector_elements(pmt.cdr(pdu)) == list(payload)
    assert mp.read_pdu(pdu) == ({"sequence": 7}, bytes(list(payload)))
