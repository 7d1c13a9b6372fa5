"""The channel's equation, sample by sample."""

import numpy as np


def received(frames, starts, taps, cfos, owners, fft_len, length):
    """Frames [tx, sample] through their own taps [rx, tx, tap], under unbroken carriers.

    `owners` names the user of each transmit antenna.
    """
    out = np.zeros((len(taps[0]), length), complex)
    time = np.arange(length)
    for frame, start, frame_taps in zip(frames, starts, taps, strict=True):
        for rx, tx in np.ndindex(frame_taps.shape[:2]):
            faded = np.convolve(frame[tx], frame_taps[rx, tx])
            span = slice(start, start + len(faded))
            out[rx, span] += faded * np.exp(2j * np.pi * cfos[owners[tx]] * time[span] / fft_len)
    return out


def tones(frequencies, times):
    """A sum of carriers, in cycles a sample, which is known exactly between samples too."""
    phases = np.pi * np.arange(len(frequencies)) ** 2 / len(frequencies)
    return np.exp(2j * np.pi * np.outer(times, frequencies) + 1j * phases).sum(axis=1)
