"""Scores received frames by their sequence numbers, with no word from the transmitter."""

import math
import threading
from collections import Counter
from typing import Any

import numpy as np

from ..link import SEQUENCE_NUMBERS, Link, differing_bits, seeded_payload
from ..signal_path import Frame


def sequence_step(last: int, sequence: int) -> int:
    """How many frames on `sequence` is. A step back is a transmitter that started again."""
    step = (sequence - last) % SEQUENCE_NUMBERS
    return step if 0 < step < SEQUENCE_NUMBERS // 2 else 1


class Score:
    """Frames come each `period` samples. With a `seed` they hold its test payloads."""

    def __init__(self, link: Link, period: int, seed: int | None) -> None:
        self._link, self._period, self._seed = link, period, seed
        self._lock = threading.Lock()
        self._outcomes = Counter[tuple[bool, ...]]()
        """How often each combination of users was received."""
        self._anchors: dict[int, tuple[int, int]] = {}
        """The start and sequence number of each user's last good frame."""
        self._spans = [0] * link.users
        self._wrong = 0
        self._bits, self._bit_errors = np.zeros((2, link.users), int)
        self._snr_sum, self._cfo_sum = 0.0, np.zeros(link.users)
        self.last_start: int | None = None

    def expect_first(self, start: int) -> None:
        """Say where frame 0 is, so that bits can be counted before any frame has passed its CRC."""
        self._anchors = dict.fromkeys(range(self._link.users), (start, 0))

    @property
    def span(self) -> int:
        """Frames from the first good one to the last. A sounding link's have no numbers."""
        return max(self._spans) if self._link.payload_bytes else self._outcomes.total()

    def add(self, frame: Frame) -> None:
        with self._lock:
            users = range(self._link.users)
            self._outcomes[tuple(self._add_user(frame, user) for user in users)] += 1
            self._snr_sum += 10 ** (frame.snr_db / 10)
            self._cfo_sum += frame.cfo
            self.last_start = frame.start

    def summary(self, frames_sent: int | None = None) -> dict[str, Any]:
        """A frame is good if every user's payload is.

        Without `frames_sent` that is taken to be the span, and users never heard are left out.
        """
        with self._lock:
            outcomes, found, users = self._outcomes, self._outcomes.total(), range(self._link.users)
            users_ok = [sum(n for ok, n in outcomes.items() if ok[user]) for user in users]
            heard = [user for user in users if users_ok[user]]
            counted = heard if frames_sent is None and heard else users
            frames_ok = sum(n for ok, n in outcomes.items() if all(ok[user] for user in counted))
            sent = self.span if frames_sent is None else frames_sent
            cfo = self._cfo_sum * self._link.spacing_hz / (found or math.nan)
            return {
                "frames_sent": sent,
                "frames_detected": found,
                "frames_ok": frames_ok,
                "users_ok": users_ok,
                "false_payloads": self._wrong,
                "per": max(1 - frames_ok / sent, 0.0) if sent else math.nan,
                "ber": self._bit_error_rate(list(counted), sent),
                "measured_snr_db": 10 * math.log10(self._snr_sum / found)
                if self._snr_sum
                else math.nan,
                "cfo_hz": [float(cfo[user]) if user in counted else math.nan for user in users],
            }

    def _bit_error_rate(self, users: list[int], frames: int) -> float:
        """As in a simulation, half the bits of a frame that was not found are wrong."""
        compared = int(self._bits[users].sum())
        bits = max(8 * self._link.payload_bytes * frames * len(users), compared)
        if self._seed is None or not bits:
            return math.nan
        return (int(self._bit_errors[users].sum()) + (bits - compared) / 2) / bits

    def _add_user(self, frame: Frame, user: int) -> bool:
        decoded, sequence = frame.decoded[user], frame.sequences[user]
        if decoded is None:
            return True
        if sequence is None:
            if (likely := self._sequence_at(frame.start, user)) is not None:
                self._count_bits(decoded, likely, user)
            return False
        step = sequence_step(self._anchors[user][1], sequence) if self._spans[user] else 1
        self._spans[user] += step
        self._anchors[user] = frame.start, sequence
        expected = self._count_bits(decoded, sequence, user)
        is_right = expected is None or frame.payloads[user] == expected
        self._wrong += not is_right
        return is_right

    def _sequence_at(self, start: int, user: int) -> int | None:
        """That of a frame whose CRC failed, if it lies in a slot."""
        if user not in self._anchors:
            return None
        anchor, sequence = self._anchors[user]
        slots = round((start - anchor) / self._period)
        is_in_slot = abs(start - anchor - slots * self._period) < self._link.frame_len / 4
        return sequence + slots if is_in_slot else None

    def _count_bits(self, decoded: bytes, sequence: int, user: int) -> bytes | None:
        """Returns the payload that was sent, where that is known."""
        if self._seed is None:
            return None
        sent = seeded_payload(self._link, sequence, user, self._seed)
        self._bits[user] += 8 * len(sent)
        self._bit_errors[user] += differing_bits(sent, decoded)
        return sent
