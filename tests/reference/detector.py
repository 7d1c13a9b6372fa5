"""Dense models of the detectors, from the equations."""

import itertools

import numpy as np

BITS = {"bpsk": 1, "qpsk": 2, "16qam": 4, "64qam": 6, "256qam": 8}


def constellation(modulation):
    """Points [point] at unit power, and their labels [point, bit]."""
    bits = BITS[modulation]
    labels = np.array(list(itertools.product((0, 1), repeat=bits)))

    def level(gray):
        binary = np.cumsum(gray, axis=1) % 2
        return 2 * binary @ 2 ** np.arange(gray.shape[1])[::-1] - (2 ** gray.shape[1] - 1)

    half = bits // 2
    points = level(labels[:, :half]) + 1j * level(labels[:, half:]) if half else level(labels) + 0j
    return points / np.sqrt(np.mean(np.abs(points) ** 2)), labels


def space_time_code(streams, user_antennas):
    """Alamouti: [user, symbol, bin] to [tx, symbol, bin]."""
    antennas = []
    for stream, count in zip(streams, user_antennas, strict=True):
        if count == 1:
            antennas.append(stream)
            continue
        first, second = stream.copy(), stream.copy()
        first[1::2] = -stream[1::2].conj()
        second[0::2], second[1::2] = stream[1::2], stream[0::2].conj()
        antennas += [first, second]
    return np.array(antennas)


def rotated_channel(csi, rotations, user_antennas):
    """[symbol, bin, rx, tx] from csi [rx, tx, bin] and rotations [user, symbol, (phase, slope)]."""
    bins = csi.shape[-1]
    angles = rotations[..., :1] + rotations[..., 1:] * np.fft.fftfreq(bins, 1 / bins)
    return np.einsum("rtb,tsb->sbrt", csi, np.exp(1j * np.repeat(angles, user_antennas, axis=0)))


def linear(channel, received, kind):
    """Unbiased estimates and their SINRs [..., stream], at unit noise and signal power."""
    adjoint = channel.conj().swapaxes(-1, -2)
    loading = np.eye(channel.shape[-1]) * (kind != "zf")
    weights = np.linalg.solve(adjoint @ channel + loading, adjoint)
    weights /= np.einsum("...kr,...rk->...k", weights, channel)[..., None]
    leaks = weights @ channel - np.eye(channel.shape[-1])
    disturbance = np.sum(np.abs(leaks) ** 2, axis=-1) + np.sum(np.abs(weights) ** 2, axis=-1)
    return np.einsum("...kr,...r->...k", weights, received), 1 / disturbance


def alamouti(channel, received, kind, user_antennas):
    """As `linear`, from the first symbol of each pair stacked on the second's conjugate."""
    early, late = channel[0::2], channel[1::2].conj()
    columns, tx = [], 0
    for count in user_antennas:
        if count == 2:
            halves = [(early[..., tx], late[..., tx + 1]), (early[..., tx + 1], -late[..., tx])]
        else:
            nothing = np.zeros_like(early[..., tx])
            halves = [(early[..., tx], nothing), (nothing, late[..., tx])]
        columns += [np.concatenate(half, axis=-1) for half in halves]
        tx += count
    stacked = np.concatenate([received[0::2], received[1::2].conj()], axis=-1)
    estimates, sinr = linear(np.stack(columns, axis=-1), stacked, kind)
    uncoded = 2 * np.flatnonzero(np.array(user_antennas) == 1) + 1
    estimates[..., uncoded] = estimates[..., uncoded].conj()

    def unpair(values):
        pairs = np.stack([values[..., 0::2], values[..., 1::2]], axis=1)
        return pairs.reshape(-1, *pairs.shape[2:])

    return unpair(estimates), unpair(sinr)


def max_log(metrics, labels):
    """LLRs [..., bit], positive for a zero, from −log likelihoods [..., point]."""
    return np.stack(
        [metrics[..., bit == 1].min(-1) - metrics[..., bit == 0].min(-1) for bit in labels.T], -1
    )


def demap(estimates, sinr, modulation):
    points, labels = constellation(modulation)
    return max_log(sinr[..., None] * np.abs(estimates[..., None] - points) ** 2, labels)


def brute_force(channel, received, modulation):
    """LLRs [tone, stream, bit] over all pairs of points, from channel [tone, rx, 2]."""
    points, labels = constellation(modulation)
    llrs = []
    for h, y in zip(channel, received, strict=True):
        first, second = np.outer(h[:, 0], points), np.outer(h[:, 1], points)
        metrics = np.sum(np.abs(y[:, None, None] - first[:, :, None] - second[:, None]) ** 2, 0)
        llrs.append([max_log(metrics.min(axis=1), labels), max_log(metrics.min(axis=0), labels)])
    return np.array(llrs)
