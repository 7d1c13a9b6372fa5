"""The simulated USRP as any program sees it, through gr-uhd's blocks and none of our set-up."""

import time

import numpy as np
import pmt
import pytest
from flowgraphs import run, tag, tags_of, tap
from gnuradio import blocks, gr
from gnuradio.mimopilot.radio import load_plugin
from usrps import isolated, sim

RATE = 1_000_000
LOSS = 0.1
"""In amplitude, with both gains in the middle of their ranges."""


def opened(arguments="", policy="next_packet"):
    from gnuradio import uhd

    load_plugin()
    stream = uhd.stream_args("fc32", "", uhd.device_addr(f"underflow_policy={policy}"), [0, 1])
    sink = uhd.usrp_sink(sim(arguments), stream, "packet_len")
    source = uhd.usrp_source(sim(arguments), stream, issue_stream_cmd_on_start=False)
    for block in (sink, source):
        block.set_samp_rate(RATE)
        block.start()
    sink.set_time_now(uhd.time_spec(0.0), 0)
    return uhd, sink, source


@isolated
def cabled(samples, bursts, arguments="", policy="next_packet", at_3000=None):
    """Sends `samples` [2, n] as bursts of equal length, at the given samples of what is received.

    Returns 20,000 received samples, their `rx_time` tags, and channel 0's events but for the last.
    """
    uhd, sink, source = opened(arguments, policy)
    origin, length = 100 * RATE, samples.shape[1] // len(bursts)
    if at_3000:
        source.set_command_time(uhd.time_spec.from_ticks(origin + 3000, RATE), 0)
        getattr(source, at_3000[0])(*at_3000[1:])
        source.clear_command_time(0)
    command = uhd.stream_cmd(uhd.STREAM_MODE_START_CONTINUOUS)
    command.stream_now, command.time_spec = False, uhd.time_spec.from_ticks(origin, RATE)
    source.issue_stream_cmd(command)
    tags = []
    for index, start in enumerate(bursts):
        seconds, ticks = divmod(origin + start, RATE)
        when = pmt.make_tuple(pmt.from_uint64(seconds), pmt.from_double(ticks / RATE))
        tags.append(tag(index * length, "tx_time", when))
        tags.append(tag(index * length, "packet_len", pmt.from_long(length)))
    top, events, heard = gr.top_block(), blocks.message_debug(), []
    for port in (0, 1):
        head = blocks.head(gr.sizeof_gr_complex, 20_000)
        top.connect(blocks.vector_source_c(samples[port], False, 1, tags), (sink, port))
        top.connect((source, port), head)
        heard.append(tap(top, head))
    # A flowgraph of their own would end with the sink, before the device has had its say.
    sink.to_basic_block().message_port_sub(
        pmt.intern("async_msgs"), pmt.cons(pmt.intern(events.alias()), pmt.intern("store"))
    )
    run(top)
    time.sleep(0.3)
    codes, queue = [], events.to_basic_block()
    while not queue.empty_p(pmt.intern("store")):
        fields = pmt.cdr(queue.delete_head_nowait(pmt.intern("store")))
        if not pmt.to_uint64(pmt.dict_ref(fields, pmt.intern("channel"), pmt.PMT_NIL)):
            codes.append(str(pmt.car(pmt.dict_ref(fields, pmt.intern("event_code"), pmt.PMT_NIL))))
    return np.array([each.data() for each in heard]), tags_of(heard[1], "rx_time"), codes


def noise(count, scale=0.2):
    return scale * np.random.default_rng(0).normal(size=(2, count, 2)) @ [1, 1j]


def test_a_timed_burst_arrives_on_its_sample_in_16_bits_and_clipped():
    sent = noise(3000, scale=0.7)
    heard, times, events = cabled(sent, [1234])
    expected = np.zeros_like(heard)
    expected[:, 1234:4234] = LOSS * np.clip(sent.view(float), -1, 1).view(complex)
    np.testing.assert_allclose(heard, expected, atol=6e-4)
    steps = heard.view(float) * 32767
    np.testing.assert_allclose(steps, steps.round(), atol=0.01)
    assert times == [(0, (100, 0.0))]
    assert events == ["burst_ack"]


def test_a_timed_command_takes_effect_on_its_sample():
    heard, _, _ = cabled(np.full((2, 6000), 0.5 + 0j), [0], at_3000=("set_gain", 44.0, 1))
    expected = np.full((2, 6000), 0.5 * LOSS)
    expected[1, 3000:] *= 10 ** (6 / 20)
    np.testing.assert_allclose(heard[:, :6000], expected, atol=1e-3)


def test_a_receiver_that_is_tuned_away_hears_an_offset():
    heard, _, _ = cabled(
        np.full((2, 9000), 0.5 + 0j), [0], at_3000=("set_center_freq", 1e9 + 5e4, 0)
    )
    cycles = np.angle(heard[0, 1:] * heard[0, :-1].conj()) / (2 * np.pi)
    assert [cycles[:2990].mean(), cycles[3010:8990].mean()] == pytest.approx([0, -0.05], abs=1e-4)


def test_an_overflow_is_a_jump_in_rx_time():
    sent = noise(9000)
    heard, times, _ = cabled(sent, [0], "overflow=4000,fault_samples=500")
    assert times == [(0, (100, 0.0)), (4000, (100, pytest.approx(0.0045)))]
    np.testing.assert_allclose(heard[:, 4000:8500], LOSS * sent[:, 4500:], atol=6e-4)


@pytest.mark.parametrize(("device", "is_told_once"), [("", False), ("like=b210", True)])
def test_only_a_b210_can_be_told_to_drop_a_late_burst_whole(device, is_told_once):
    """The second burst is due before the first has ended."""
    _, _, events = cabled(noise(12000), [0, 100], device, policy="next_burst")
    assert events[0] == "burst_ack"
    assert set(events[1:]) == {"time_error"}
    assert (len(events) == 2) == is_told_once
