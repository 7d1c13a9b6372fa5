"""The timed flowgraphs around our blocks."""

from typing import Any

from gnuradio import blocks, gr

from .._native import receiver, transmitter
from ..flow import end_messages, make_pdu, post, read_pdu
from ..link import Link, seeded_payload
from .signals import Recording
from .timing import Timing, timed_run


def result_port(link: Link) -> str:
    return "pdus" if link.payload_bytes else "frames"


def time_receiver(link: Link, recording: Recording, threads: int = 0, copies: int = 1) -> Timing:
    """Files to messages. `copies` runs as many separate receivers side by side."""
    top, stores = gr.top_block(), [blocks.message_debug() for _ in range(copies)]
    for store in stores:
        block = receiver(link, threads)
        recording.play_into(top, block)
        top.msg_connect(block, result_port(link), store, "store")
    timing = timed_run(top, copies * recording.samples)
    for store in stores:
        count = store.num_messages()
        if link.payload_bytes:
            recording.check([read_pdu(store.get_message(n))[1] for n in range(count)], "receiver")
        elif count < recording.frames:
            raise RuntimeError(f"receiver found {count} of {recording.frames} frames")
    return timing


def time_transmitter(link: Link, samples: int) -> Timing:
    """Queued PDUs to a null sink, for the first user."""
    top, block = gr.top_block(), transmitter(link)
    sink, antennas = blocks.null_sink(gr.sizeof_gr_complex), link.user_antennas[0]
    for antenna in range(antennas):
        top.connect((block, antenna), (sink, antenna))
    count = max(2, samples // (link.frame_len * antennas))
    for n in range(count):
        post(block, "pdus", make_pdu(seeded_payload(link, n)))
    end_messages(block)
    return timed_run(top, count * link.frame_len)


def time_channel(block: Any, recording: Recording) -> Timing:
    """A file to a null sink."""
    top = gr.top_block()
    recording.play_into(top, block)
    top.connect(block, blocks.null_sink(gr.sizeof_gr_complex))
    return timed_run(top, recording.samples)
