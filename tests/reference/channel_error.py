"""The error of a linear channel estimate, tap by tap with dense matrices."""

import numpy as np


def sample_times(link):
    """Of the rows of the training matrix, from the first."""
    training = link.training
    rows = training.block_len + (training.guard_len if link.guard == "zp" else 0)
    starts = link.frame.training_starts
    return np.concatenate([start - starts[0] + np.arange(rows) for start in starts])


def nmse(link, matrix, noise, powers, estimator="ls", cfo=0.0, step_variance=0.0):
    """On the used bins. `matrix` is S as [row, (tx, tap)]; phase noise is the receiver's."""
    antennas = link.total_tx_antennas
    prior = np.tile(np.pad(powers, (0, link.taps - len(powers))), antennas)
    gram = matrix.conj().T @ matrix
    if estimator == "ls":
        loading = 1e-6 * np.mean(np.diag(gram).real) * np.eye(len(gram))
        gain = np.linalg.solve(gram + loading, matrix.conj().T)
    else:
        covariance = matrix * prior @ matrix.conj().T + noise * np.eye(len(matrix))
        gain = prior[:, None] * matrix.conj().T @ np.linalg.inv(covariance)
    tones = np.exp(-2j * np.pi * np.outer(link.used_bins, np.arange(link.taps)) / link.fft_len)
    to_csi = np.kron(np.eye(antennas), tones)
    gain = to_csi @ gain

    times = sample_times(link)
    lags = times[:, None] - times
    mean = np.exp(2j * np.pi * cfo * times / link.fft_len - step_variance * times / 2)
    moment = np.exp(2j * np.pi * cfo * lags / link.fft_len - step_variance * np.abs(lags) / 2)
    total = noise * np.linalg.norm(gain) ** 2
    for column, true, power in zip(matrix.T, to_csi.T, prior, strict=True):
        if power:
            spread = np.sum((gain * column) @ moment * (gain * column).conj()).real
            bias = np.vdot(true, gain @ (mean * column)).real
            total += power * (spread - 2 * bias + link.tones)
    return total / len(to_csi)


def oversampled_par_db(link, edge=-1):
    """Of the worst antenna's symbols at 16×, with a tone at half the rate on the given edge."""
    size = link.fft_len
    frequencies = np.fft.fftfreq(size, 1 / size)
    frequencies[2 * np.abs(frequencies) > size - 0.5] = edge * size / 2
    tones = np.exp(2j * np.pi * np.outer(frequencies, np.arange(16 * size)) / (16 * size))
    sent = link.training.waveform.reshape(link.total_tx_antennas, -1, size + link.cp_len)
    symbols = sent[..., link.cp_len :] if link.guard == "cp" else sent[..., :size]
    power = np.abs(np.fft.fft(symbols) @ tones) ** 2
    return 10 * np.log10(np.max(power.max(axis=(1, 2)) / power.mean(axis=(1, 2))))
