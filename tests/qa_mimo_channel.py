"""The channel block against the array call."""

import time

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.flow import read_truth

LINK = mp.Link(tx_antennas=[2, 1], payload_bytes=20)
LENGTH = LINK.frame_len
CHANNEL = mp.Channel(snr_db=10, cfo=[0.3, -0.1], linewidth_hz=100, delay=[0, 5])


def frames_at(starts):
    sent = np.zeros((3, starts[-1] + LENGTH), np.complex64)
    for start in starts:
        frame = np.vstack([mp.transmit(LINK, b"hello", user, start) for user in (0, 1)])
        sent[:, start : start + LENGTH] = frame
    return sent


def run(block, sent, tags, most_items=100_000):
    """`tags` has the offsets of the frame tags on each input."""
    graph, store = gr.top_block(), blocks.message_debug()
    sinks = [blocks.vector_sink_c() for _ in range(LINK.rx_antennas)]
    for port, (row, offsets) in enumerate(zip(sent, tags, strict=True)):
        marks = [gr.python_to_tag((n, pmt.intern("frame"), pmt.PMT_T, pmt.PMT_F)) for n in offsets]
        graph.connect(blocks.vector_source_c(row, tags=marks), (block, port))
    for port, sink in enumerate(sinks):
        graph.connect((block, port), sink)
    graph.msg_connect(block, "truth", store, "store")
    graph.run(most_items)
    assert not any(sink.tags() for sink in sinks)
    truths = [read_truth(LINK, store.get_message(n)) for n in range(store.num_messages())]
    return np.array([sink.data() for sink in sinks], np.complex64), truths


@pytest.mark.parametrize("most_items", [37, 100_000])
@pytest.mark.parametrize("tagged", ["all", "last", "none", "staggered"])
@pytest.mark.parametrize("starts", [[0, LENGTH, 2 * LENGTH], [90, LENGTH + 500, 3 * LENGTH]])
def test_the_block_equals_the_array_call_to_the_end_of_the_tail(starts, tagged, most_items):
    tags = {
        "all": [starts] * 3,
        "last": [[], [], starts],
        "none": [[]] * 3,
        "staggered": [starts, starts, [start + 3 for start in starts]],
    }[tagged]
    sent = frames_at(starts)
    out, truths = run(mp.mimo_channel(LINK, CHANNEL, 4), sent, tags, most_items)
    expected, expected_truths = mp.apply_channel(LINK, CHANNEL, sent, 4, starts=starts)
    assert np.array_equal(out, expected)
    assert [truth.arrival for truth in truths] == starts
    for truth, other in zip(truths, expected_truths, strict=True):
        assert np.array_equal(truth.csi(LINK), other.csi(LINK))


def test_after_a_tag_only_tags_bring_new_taps():
    _, truths = run(mp.mimo_channel(LINK, CHANNEL), frames_at([0, LENGTH]), [[0]] * 3)
    assert len(truths) == 1


def test_the_arrival_includes_the_lag_of_a_fractional_delay():
    channel, sent = CHANNEL.replace(delay=0.5, clock_ppm=30), frames_at([0])
    out, (truth,) = run(mp.mimo_channel(LINK, channel), sent, [[0]] * 3)
    assert truth.arrival > 0
    assert np.array_equal(out[:, truth.arrival :], mp.apply_channel(LINK, channel, sent)[0])


def test_setters_act_on_a_running_flowgraph():
    link = mp.Link.preset("1x1")
    block = mp.mimo_channel(link, {"snr_db": None, "profile": "awgn"})
    graph, probe = gr.top_block(), blocks.probe_signal_vc(4096)
    source = blocks.vector_source_c(np.ones(4096), repeat=True)
    graph.connect(source, block, blocks.stream_to_vector(8, 4096), probe)

    def eventually(measure, expected):
        deadline = time.monotonic() + 20
        while time.monotonic() < deadline:
            samples = np.array(probe.level())
            if measure(samples, np.angle(samples[1:] * samples[:-1].conj())) == expected:
                return True
            time.sleep(0.002)
        return False

    graph.start()
    try:
        block.set_cfo(2)
        assert eventually(lambda _, steps: steps.mean(), pytest.approx(2 * np.pi / 32, rel=1e-4))
        block.set_linewidth_hz(100)
        assert eventually(lambda _, steps: steps.var(), pytest.approx(2e-4 * np.pi, rel=0.05))
        block.set_snr_db(0)
        radial = pytest.approx(link.frame.power / 2, rel=0.05)
        assert eventually(lambda samples, _: np.abs(samples).var(), radial)
        with pytest.raises(ValueError, match="cfo: has 2 values"):
            block.set_cfo([1, 2])
    finally:
        graph.stop()
        graph.wait()
