"""From a payload to the bits on each tone, as docs/frames.md states it."""

import binascii
import math
import struct

import numpy as np

GENERATORS = np.array([[1, 0, 1, 1, 0, 1, 1], [1, 1, 1, 1, 0, 0, 1]])  # 133, 171
KEPT = {"1/2": [1], "2/3": [1, 1, 1, 0], "3/4": [1, 1, 1, 0, 0, 1], "none": [1]}
BITS = {"bpsk": 1, "qpsk": 2, "16qam": 4, "64qam": 6, "256qam": 8}


def twister(seed, count):
    return np.random.RandomState(seed).randint(0, 2**32, count, dtype=np.uint32)


def scrambler(user, count):
    return twister(user, count).astype(np.uint8)


def packet(link, payload, user=0, sequence=0, length=None):
    """Scrambled bytes. `length` replaces the payload's own in the header."""
    head = struct.pack("<HH", len(payload) if length is None else length, sequence)
    body = head + payload.ljust(link.payload_bytes, b"\0")
    plain = np.frombuffer(body + struct.pack("<I", binascii.crc32(body)), np.uint8)
    return plain ^ scrambler(user, len(plain))


def codeword(link, packet):
    """Before puncturing."""
    bits = np.unpackbits(packet)
    if link.code_rate == "none":
        return bits
    return np.stack([np.convolve(bits, taps) % 2 for taps in GENERATORS], axis=1).ravel()


def codeword_len(link):
    bits = 8 * (link.payload_bytes + 8)
    return bits if link.code_rate == "none" else 2 * (bits + 6)


def spreading_step(size):
    lags = np.arange(1, size // 2 + 1)
    scores = [np.min(lags * np.minimum(lags * step % size, -lags * step % size)) for step in lags]
    return 1 + int(np.argmax(scores)) if scores else 1


def streams_of(link, user):
    return 1 if link.space_time == "alamouti" else link.user_antennas[user]


def bit_map(link, user=0):
    """Two arrays [stream, symbol, tone, bit]: the codeword's index, and 1 where it is inverted."""
    symbols, tones = link.frame.tone_map.data_bins.shape
    shape = streams, _, _, bits = streams_of(link, user), symbols, tones, BITS[link.modulation]
    kept = np.flatnonzero(np.resize(KEPT[link.code_rate], codeword_len(link)))
    slot = np.arange(math.prod(shape))
    source = kept[slot * len(kept) // max(len(slot), 1)]
    repeat = np.diff(source, prepend=-1) == 0
    inverted = np.zeros(len(slot), int)
    inverted[repeat] = twister(256 + user, repeat.sum()) % 2

    sweep, hop = np.divmod(slot, tones)
    place = (
        (sweep + hop) % streams,
        (sweep // (streams * bits) + hop * spreading_step(symbols)) % max(symbols, 1),
        hop * spreading_step(tones) % tones,
        (sweep // streams + hop) % bits,
    )
    table = np.full((2, *shape), -1)
    table[(slice(None), *place)] = source, inverted
    assert table.min(initial=0) == 0, "the interleaver left a place out"
    return table


def tone_bits(link, packet, user=0):
    """[stream, symbol, tone, bit]"""
    source, inverted = bit_map(link, user)
    return codeword(link, packet)[source] ^ inverted
