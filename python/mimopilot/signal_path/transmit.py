"""`transmit`: one payload to the samples of one frame."""

from typing import Any

from .._native import kernel
from ..arrays import ComplexArray
from ..link import SEQUENCE_NUMBERS, Link, check_link
from ..settings import SettingError, under, values
from .kernel_pool import borrowed


def _payload_bytes(payload: Any) -> bytes:
    if isinstance(payload, str):
        raise SettingError("payload", "it is text, not bytes; pass text.encode()")
    try:
        view = memoryview(payload)
    except (TypeError, ValueError):
        raise SettingError(
            "payload",
            f"its type is {type(payload).__name__}; pass bytes or a uint8 array, such as "
            "b'hello' or bytes([1, 2, 3])",
        ) from None
    if view.ndim != 1 or view.format[-1] not in "Bbc":
        raise SettingError(
            "payload",
            "it is an array, but not one row of bytes; pass a flat uint8 array, or array.tobytes()",
        )
    return view.tobytes()


def transmit(link: Link, payload: Any = b"", user: int = 0, sequence: int = 0) -> ComplexArray:
    """One user's frame, as complex64 [antenna, sample] within ±1 in I and in Q.

    `payload` is bytes or a uint8 array of at most `link.payload_bytes`, and may be empty.
    `sequence` is sent modulo 65536. A sounding link sends its preamble and training alone.
    """
    check_link(link)
    payload = _payload_bytes(payload)
    with under("user"):
        user = values.integer(-(2**31), 2**31 - 1)(user)
    with under("sequence"):
        sequence = values.integer()(sequence) % SEQUENCE_NUMBERS

    with borrowed(link, user, lambda link: kernel.transmitter(link, user)) as transmitter:
        return transmitter.process(payload, sequence)
