"""Between the blocks' messages and Python's values."""

from typing import Any

import numpy as np
import pmt

from .._native import bytes_of, to_u8vector
from ..signal_path import Frame

_SEQUENCE = pmt.intern("sequence")


def make_pdu(payload: bytes, sequence: int | None = None) -> Any:
    """A PDU for `transmitter`, which numbers the frame itself unless `sequence` is given."""
    metadata = pmt.make_dict()
    if sequence is not None:
        metadata = pmt.dict_add(metadata, _SEQUENCE, pmt.from_long(sequence))
    # bytes() alone would take an array's raw memory, and a number as a length.
    data = payload if isinstance(payload, bytes) else bytes(list(payload))
    return pmt.cons(metadata, to_u8vector(data))


def post(block: Any, port: str, message: Any) -> None:
    """Put a message on a block's input, from any thread, before or while the flowgraph runs."""
    block.to_basic_block()._post(pmt.intern(port), message)


def end_messages(block: Any) -> None:
    """Tell a block without stream inputs to end once it has dealt with its messages."""
    post(block, "system", pmt.cons(pmt.intern("done"), pmt.from_long(1)))


def read_pdu(pdu: Any) -> tuple[dict[str, Any], bytes]:
    """A PDU's metadata and payload."""
    return pmt.to_python(pmt.car(pdu)) or {}, bytes_of(pmt.cdr(pdu))


def read_frame(message: Any) -> Frame:
    """A message of the port `frames`, as `receive` would have given it."""

    def entry(key: str, dictionary: Any = message) -> Any:
        return pmt.dict_ref(dictionary, pmt.intern(key), pmt.PMT_NIL)

    def reals(key: str) -> Any:
        return np.frombuffer(bytes_of(entry(key))).copy()

    def response(key: str) -> Any:
        antennas = pmt.to_long(entry("rx_antennas")), pmt.to_long(entry("tx_antennas"))
        return np.frombuffer(bytes_of(entry(key)), np.complex64).reshape(*antennas, -1).copy()

    cfo = reals("cfo")
    payloads: list[bytes | None] = [None] * len(cfo)
    sequences: list[int | None] = [None] * len(cfo)
    decoded: list[bytes | None] = [None] * len(cfo)
    for user in range(pmt.length(entry("payloads"))):
        result = pmt.vector_ref(entry("payloads"), user)
        decoded[user] = data = bytes_of(entry("decoded", result))
        if pmt.to_bool(entry("crc_ok", result)):
            payloads[user] = data[: pmt.to_long(entry("length", result))]
            sequences[user] = pmt.to_long(entry("sequence", result))
    return Frame(
        start=pmt.to_long(entry("start")),
        time=None if pmt.is_null(entry("time")) else pmt.to_double(entry("time")),
        snr_db=pmt.to_double(entry("snr_db")),
        noise=pmt.to_double(entry("noise")),
        cfo=cfo,
        clock_ppm=reals("clock_ppm"),
        evm=reals("evm"),
        cir=response("cir"),
        csi=response("csi"),
        payloads=payloads,
        sequences=sequences,
        decoded=decoded,
    )
