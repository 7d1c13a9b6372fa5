"""A flowgraph of transmitters, the simulated channel and the receiver, with its scoring."""

import threading
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, gr

from .. import _native
from ..arrays import ComplexArray
from ..link import SEQUENCE_NUMBERS, Link, seeded_payload
from ..settings import under, values
from ..simulation import GAP, Channel, Score, Scorer, Trial, checked_channel, parse_seed
from .messages import end_messages, make_pdu, post, read_frame
from .mimo_channel import mimo_channel, read_truth

_PORT = pmt.intern("in")
_ARRIVAL = pmt.intern("arrival")
_MOST_IN_FLIGHT = 64
_POLL_SECONDS = 0.002
_FIRST_SYMBOLS = 20_000


class _Mailbox(gr.basic_block):
    """Has no handler, so messages wait in one queue, in order, also after their senders end."""

    def __init__(self) -> None:
        super().__init__("mailbox", None, None)
        self.message_port_register_in(_PORT)

    def take(self) -> Iterator[Any]:
        block = self.to_basic_block()
        for _ in range(block.nmsgs(_PORT)):
            yield block.delete_head_nowait(_PORT)


class _FirstSymbols(gr.sync_block):
    """Unlike `head`, it does not end the flowgraph when it has enough."""

    def __init__(self) -> None:
        super().__init__("first_symbols", [np.complex64], None)
        self.symbols = np.empty(0, np.complex64)

    def work(self, inputs: list[ComplexArray], _: Any) -> int:
        if wanted := _FIRST_SYMBOLS - len(self.symbols):
            self.symbols = np.concatenate([self.symbols, inputs[0][:wanted]])
        return len(inputs[0])


class Loopback:
    """One run. Frames are sent only as fast as they are scored, so memory stays flat."""

    def __init__(self, link: Link, channel: Channel | None = None, seed: int = 0) -> None:
        self._link, self._channel = link, checked_channel(link, channel)
        self._seed = parse_seed(seed)
        self._stopping = False
        self._graph, self._mailbox = gr.top_block("loopback"), _Mailbox()
        self._transmitters = [
            _native.transmitter(link, user, lead=GAP // 2, gap=GAP // 2)
            for user in range(link.users)
        ]
        self._medium = mimo_channel(link, self._channel, self._seed)
        receiver = _native.receiver(link)
        antennas = [
            (transmitter, antenna)
            for transmitter, count in zip(self._transmitters, link.user_antennas, strict=True)
            for antenna in range(count)
        ]
        for port, antenna in enumerate(antennas):
            self._graph.connect(antenna, (self._medium, port))
        for port in range(link.rx_antennas):
            self._graph.connect((self._medium, port), (receiver, port))
        self._graph.msg_connect(self._medium, "truth", self._mailbox, "in")
        self._graph.msg_connect(receiver, "frames", self._mailbox, "in")
        self._receiver = receiver
        self._first_symbols = _FirstSymbols()

    def tap_symbols(self) -> None:
        """Call before `run`, to have `symbols` afterwards."""
        if self._link.payload_bytes:
            csi_size = self._receiver.output_signature().sizeof_stream_item(0)
            self._graph.connect((self._receiver, 0), blocks.null_sink(csi_size))
            self._graph.connect((self._receiver, 1), self._first_symbols)

    @property
    def symbols(self) -> ComplexArray:
        """The first equalised data symbols."""
        return self._first_symbols.symbols

    def stop(self) -> None:
        """Send no more frames; those on their way are still scored. Safe in a signal handler."""
        self._stopping = True

    def run(self, frames: int, on_trial: Callable[[Trial], object] | None = None) -> Score:
        """Returns when the flowgraph has ended. `on_trial` is called in this thread."""
        with under("frames"):
            frames = values.integer(0)(frames)
        # Far more than the buffers and the receiver's threads hold.
        patience = (1 << 20) + 256 * self._link.frame_len
        scorer = Scorer(self._link, self._channel, self._seed, patience=patience, on_trial=on_trial)
        self._graph.start()
        running = threading.Thread(target=self._graph.wait, daemon=True)
        running.start()
        try:
            sent = passed = 0
            while sent < frames and not self._stopping and running.is_alive():
                for index in range(sent, min(frames, passed + _MOST_IN_FLIGHT)):
                    self._send(index)
                    sent += 1
                if (newly_passed := self._score(scorer)) == 0:
                    running.join(_POLL_SECONDS)
                passed += newly_passed
            for transmitter in self._transmitters:
                end_messages(transmitter)
            running.join()
        finally:
            self._graph.stop()
            running.join()
        if passed + self._score(scorer) != sent:
            raise RuntimeError("the flowgraph ended early; GNU Radio's log above has the cause")
        return scorer.finish()

    def _send(self, index: int) -> None:
        for user, transmitter in enumerate(self._transmitters):
            payload = seeded_payload(self._link, index, user, self._seed)
            post(transmitter, "pdus", make_pdu(payload, index % SEQUENCE_NUMBERS))

    def _score(self, scorer: Scorer) -> int:
        """Returns how many more frames have passed through the channel."""
        passed = 0
        for message in self._mailbox.take():
            if pmt.dict_has_key(message, _ARRIVAL):
                scorer.sent(read_truth(self._link, message))
                passed += 1
            else:
                scorer.received(read_frame(message))
        return passed
