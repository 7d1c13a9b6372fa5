"""Between the blocks' messages and Python's values."""

from typing import Any

import pmt

_SEQUENCE = pmt.intern("sequence")


def make_pdu(payload: bytes, sequence: int | None = None) -> Any:
    """A PDU for `transmitter`, which numbers the frame itself unless `sequence` is given."""
    metadata = pmt.make_dict()
    if sequence is not None:
        metadata = pmt.dict_add(metadata, _SEQUENCE, pmt.from_long(sequence))
    return pmt.cons(metadata, pmt.init_u8vector(len(payload), list(payload)))


def read_pdu(pdu: Any) -> tuple[dict[str, Any], bytes]:
    """A PDU's metadata and payload."""
    return pmt.to_python(pmt.car(pdu)) or {}, bytes(pmt.u8vector_elements(pmt.cdr(pdu)))
