"""The training matrix S and some designs, written out from the papers' equations."""

import numpy as np


def training_matrix(link):
    """S [received sample, (tx, tap)], read off the waveform as sent."""
    training = link.training
    guard, step = training.guard_len, training.block_len + training.guard_len
    first = guard if link.guard == "cp" else 0
    rows = [block * step + n for block in range(training.count) for n in range(first, step)]
    columns = [
        np.concatenate([np.zeros(tap), sent])[rows]
        for sent in training.waveform.astype(complex)
        for tap in range(link.taps)
    ]
    return np.array(columns).T


def distance_from_optimal(link):
    """The largest entry of SᴴS/c − I."""
    matrix = training_matrix(link)
    gram = matrix.conj().T @ matrix
    return np.abs(gram / gram.diagonal().mean() - np.eye(len(gram))).max()


def noise_gain_on_tones(link):
    """The LS error of the response on the used tones, as a ratio to an orthogonal training's."""
    matrix = training_matrix(link)
    tones = np.exp(-2j * np.pi * np.outer(link.used_bins, np.arange(link.taps)) / link.fft_len)
    response = np.kron(np.eye(link.total_tx_antennas), tones) @ np.linalg.pinv(matrix)
    energy = np.sum(np.abs(matrix[:, 0]) ** 2)
    return np.sum(np.abs(response) ** 2) * energy / (matrix.shape[1] * link.tones)


def lambda_shift(base, unitary, antennas, taps, sign=-1):
    """[tx, symbol, bin] by Chi (13) and (22)."""
    size, symbols = len(base), len(unitary)
    spectra = np.zeros((antennas, symbols, size), complex)
    for m in range(antennas):
        p, q = divmod(m, symbols)
        shift = np.exp(sign * 2j * np.pi * taps * p * np.arange(size) / size)
        for t in range(symbols):
            spectra[m, t] = unitary[t][q] * shift * base
    return spectra


def alamouti(x, z, antennas, taps):
    """[tx, symbol, bin] by Chi (28) and (29), with Λ as a delay."""
    spectra = []
    for m in range(antennas):
        shift = np.exp(-2j * np.pi * taps * (m // 2) * np.arange(len(x)) / len(x))
        xp, zp = shift * x, shift * z
        spectra.append([zp.conj(), -xp.conj()] if m % 2 else [xp, zp])
    return np.array(spectra)


def cfo_error(link, cfos, tap_powers):
    """Total squared error of the LS estimate that each user's CFO causes, without noise."""
    matrix = training_matrix(link)
    training = link.training
    block, sample = np.divmod(np.arange(len(matrix)), training.block_len)
    times = block * (training.block_len + training.guard_len) + sample
    column_cfos = np.repeat(np.repeat(cfos, link.user_antennas), link.taps)
    turned = matrix * np.exp(2j * np.pi * np.outer(times, column_cfos) / link.fft_len)
    error = np.linalg.pinv(matrix) @ turned - np.eye(matrix.shape[1])
    powers = np.tile(np.pad(tap_powers, (0, link.taps - len(tap_powers))), link.total_tx_antennas)
    return np.abs(error) ** 2 * powers
