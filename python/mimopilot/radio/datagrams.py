"""UDP datagrams as payloads."""

import socket
from contextlib import suppress

import pmt

from ..flow import make_pdu, pdu_source
from ..link import Link
from ..settings import shown, values
from ..signal_path import Frame
from .sender import Sending

_PORT = pmt.intern("pdus")


class _udp_source(pdu_source):
    def __init__(self, link: Link, listening: socket.socket) -> None:
        super().__init__(link)
        self._socket = listening
        listening.settimeout(0.05)

    def _send_one(self) -> None:
        with suppress(TimeoutError):
            self.message_port_pub(_PORT, make_pdu(self._socket.recv(1 << 16)))


def sending_datagrams(user: int, frames: int | None, listening: socket.socket) -> Sending:
    return Sending(
        users=[user],
        frames=frames,
        source=lambda link, _: _udp_source(link, listening),
        sporadic=True,
    )


def udp_socket(address: str, listens: bool) -> socket.socket:
    """For `[HOST:]PORT`. Without a host it is this machine's loopback."""
    host, _, port = address.rpartition(":")
    try:
        number = values.integer(1, 65535)(port)
    except ValueError:
        raise ValueError(f"--udp {shown(address)} has no port; write PORT or HOST:PORT") from None
    try:
        family, kind, _, _, place = socket.getaddrinfo(
            host.strip("[]") or "127.0.0.1", number, type=socket.SOCK_DGRAM
        )[0]
        opened = socket.socket(family, kind)
        (opened.bind if listens else opened.connect)(place)
    except OSError as error:
        raise ValueError(f"--udp {address}: {error.strerror}; give another address") from None
    return opened


def forward_datagram(destination: socket.socket, user: int, frame: Frame) -> None:
    if (payload := frame.payloads[user]) is None:
        return
    # The refusal is an earlier datagram's, sent while nobody was listening yet.
    for _ in range(2):
        with suppress(ConnectionRefusedError):
            destination.send(payload)
            return
