"""A file as payloads: sending it in pieces, and putting them together."""

import math
import os
import threading
from pathlib import Path
from typing import BinaryIO

import pmt

from ..flow import make_pdu, pdu_source
from ..link import SEQUENCE_NUMBERS, Link
from ..signal_path import Frame
from .sender import Sending

_PORT = pmt.intern("pdus")
_END_MARKS = 3
"""Empty payloads follow a file's last piece. They carry the sequence numbers after it."""


class _file_source(pdu_source):
    def __init__(self, link: Link, file: BinaryIO) -> None:
        super().__init__(link)
        self._file = file
        self.error: OSError | None = None

    def _send_one(self) -> None:
        try:
            piece = self._file.read(self._link.payload_bytes)
        except OSError as error:
            self.error = error
            self._stopping.set()
        else:
            self.message_port_pub(_PORT, make_pdu(piece))


def sending_file(link: Link, user: int, file: BinaryIO) -> Sending:
    frames = math.ceil(os.fstat(file.fileno()).st_size / link.payload_bytes) + _END_MARKS
    return Sending(users=[user], frames=frames, source=lambda link, _: _file_source(link, file))


class FileAssembler:
    """Writes each piece at its place in the file, so a lost one leaves zeros and moves nothing.

    The file is not touched until its first piece arrives. `done` is set at the end mark.
    """

    def __init__(self, link: Link, user: int, path: Path, done: threading.Event) -> None:
        if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
            raise ValueError(f"{path} cannot be written; check its folder, or choose another name")
        self._piece_len, self._user, self._path, self._done = link.payload_bytes, user, path, done
        self._file: BinaryIO | None = None
        self._index, self._missing = -1, 0
        self._is_short = self._has_ended = False
        self.bytes = 0

    @property
    def problem(self) -> str:
        """Why the file is not whole, if it is not."""
        if self._missing:
            return f"{self._missing} pieces were lost; improve the link, and send it again"
        return "" if self._has_ended else "its end did not arrive; start 'rx' before 'tx --file'"

    def take(self, frame: Frame) -> None:
        payload, sequence = frame.payloads[self._user], frame.sequences[self._user]
        if payload is None or sequence is None or self._has_ended:
            return
        skipped = (sequence - self._index - 1) % SEQUENCE_NUMBERS
        self._index += skipped + 1
        # After a short piece, which is the last, only end marks can have been lost.
        self._missing += 0 if self._is_short else skipped
        self._is_short = len(payload) < self._piece_len
        self._file = self._file or self._path.open("wb")
        if payload:
            self._file.seek(self._index * self._piece_len)
            self.bytes += self._file.write(payload)
        else:
            self._has_ended = True
            self._done.set()

    def close(self) -> None:
        if self._file:
            self._file.close()
