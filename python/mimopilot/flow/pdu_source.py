"""A source of seeded test PDUs that keeps pace with the block it feeds."""

import threading
import time

import pmt
from gnuradio import gr

from .. import _native
from ..link import SEQUENCE_NUMBERS, Link, seeded_payload
from ..settings import under, values
from ..simulation import parse_seed
from .messages import end_messages, make_pdu

_PORT = pmt.intern("pdus")
_POLL_SECONDS = 0.002
_MOST_WAITING = 128


class pdu_source(gr.basic_block):
    """Sends `seeded_payload(link, n, user, seed)` for n = 0, 1, … on the message port `pdus`.

    It pauses while its subscribers are behind, so memory stays flat. After `count` PDUs it ends,
    and so does a transmitter that it feeds; with None it goes on. `rate` limits the PDUs a second.
    """

    def __init__(
        self,
        link: Link,
        count: int | None = None,
        *,
        user: int = 0,
        seed: int = 0,
        rate: float | None = None,
    ) -> None:
        with under("count"):
            self._count = values.optional(values.integer(0))(count)
        with under("user"):
            self._user = values.integer(0, link.users - 1)(user)
        self._seed = parse_seed(seed)
        with under("rate"):
            self._rate = values.optional(values.number(1e-6))(rate)
        super().__init__("pdu_source", None, None)
        self.message_port_register_out(_PORT)
        self._link = link
        self._sent = 0
        self._run: object = None
        self._stopping = threading.Event()

    def pdus_sent(self) -> int:
        return self._sent

    def start(self) -> bool:
        # Lock and unlock call this too, but only a new run has a new detail.
        if self._sent == self._count and self._run is not self.detail():
            self._sent = 0
        self._run = self.detail()
        self._stopping.clear()
        self._thread = threading.Thread(target=self._send_all, daemon=True)
        self._thread.start()
        return True

    def stop(self) -> bool:
        self._stopping.set()
        self._thread.join()
        return True

    def _send_all(self) -> None:
        due = time.monotonic()
        while self._sent != self._count and not self._stopping.is_set():
            waiting = _native.backlog(self.to_basic_block(), "pdus")
            if waiting is None:
                break
            early = due - time.monotonic()
            if waiting >= _MOST_WAITING or early > 0:
                self._stopping.wait(max(early, _POLL_SECONDS))
                continue
            self._send_one()
            due += 1 / self._rate if self._rate else 0
        if not self._stopping.is_set():
            end_messages(self)

    def _send_one(self) -> None:
        payload = seeded_payload(self._link, self._sent, self._user, self._seed)
        self.message_port_pub(_PORT, make_pdu(payload, self._sent % SEQUENCE_NUMBERS))
        self._sent += 1
