"""Test payloads that a receiver can check from the sequence number alone."""

import hashlib

from .link import Link

SEQUENCE_NUMBERS = 1 << 16
"""Sequence numbers wrap after this many frames."""


def seeded_payload(link: Link, sequence: int, user: int = 0, seed: int = 0) -> bytes:
    """A full payload of random-looking bytes, the same on every host and in every release."""
    name = f"payload {seed} {user} {sequence % SEQUENCE_NUMBERS}"
    return hashlib.shake_128(name.encode()).digest(link.payload_bytes)


def differing_bits(left: bytes, right: bytes) -> int:
    return (int.from_bytes(left) ^ int.from_bytes(right)).bit_count()
