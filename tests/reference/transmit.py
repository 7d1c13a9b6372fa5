"""The transmitter in dense NumPy. It takes the known signals from the link, and no code."""

import numpy as np

from . import frame_bits

# One axis of IEEE 802.11's constellations: its labels, from the lowest level to the highest.
AXIS_LABELS = {
    1: "0 1",
    2: "00 01 11 10",
    3: "000 001 011 010 110 111 101 100",
    4: "0000 0001 0011 0010 0110 0111 0101 0100 1100 1101 1111 1110 1010 1011 1001 1000",
}


def _axis(bits):
    """Unit power."""
    count = bits.shape[-1]
    levels = np.arange(1 - 2**count, 2**count, 2)
    ranks = np.argsort([int(label, 2) for label in AXIS_LABELS[count].split()])
    return levels[ranks[bits @ 2 ** np.arange(count)[::-1]]] / np.sqrt(np.mean(levels**2))


def modulate(bits):
    """[..., bit] to points of unit power."""
    half = bits.shape[-1] // 2
    if half == 0:
        return _axis(bits) + 0j
    return (_axis(bits[..., :half]) + 1j * _axis(bits[..., half:])) / np.sqrt(2)


def antennas_of(link, user):
    return slice(sum(link.user_antennas[:user]), sum(link.user_antennas[: user + 1]))


def symbols(link, payload, user=0, sequence=0):
    """[antenna, symbol, data tone]"""
    packet = frame_bits.packet(link, payload, user, sequence)
    points = modulate(frame_bits.tone_bits(link, packet, user))
    if link.space_time != "alamouti" or link.user_antennas[user] == 1:
        return points
    first, second = points[0, 0::2], points[0, 1::2]
    coded = np.empty((2, *points.shape[1:]), complex)
    coded[:, 0::2] = first, second
    coded[:, 1::2] = -second.conj(), first.conj()
    return coded


def data_spectra(link, symbols, user=0):
    """[antenna, symbol, bin] with pilots, as sent."""
    tone_map = link.frame.tone_map
    rows = np.arange(link.frame.symbols)[:, None]
    spectra = np.zeros((*symbols.shape[:2], link.fft_len), complex)
    spectra[:, rows, tone_map.data_bins] = symbols / np.sqrt(link.total_tx_antennas)
    spectra[:, rows, tone_map.pilot_bins] = tone_map.pilots[antennas_of(link, user)]
    return spectra * link.frame.tone_amplitude


def _guarded(link, blocks, guard):
    if link.guard == "zp":
        padded = np.pad(blocks, [(0, 0), (0, 0), (0, guard)])
    else:
        padded = np.take(blocks, np.arange(-guard, blocks.shape[2]), axis=2, mode="wrap")
    return padded.reshape(len(blocks), -1)


def transmit(link, payload, user=0, sequence=0):
    """[antenna, sample], without clipping."""
    own, training = antennas_of(link, user), link.training
    spectra = data_spectra(link, symbols(link, payload, user, sequence), user)
    count = 0 if training.kind == "hopping" else training.count
    leading, trailing = np.split(training.blocks[own, :count], [count - training.trailing], 1)
    return np.hstack(
        [
            link.frame.preamble[own],
            _guarded(link, leading, training.guard_len),
            _guarded(link, np.fft.ifft(spectra, norm="ortho"), link.cp_len),
            _guarded(link, trailing, training.guard_len),
        ]
    )
