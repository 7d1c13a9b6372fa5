"""Ma's estimators in dense NumPy, for the full band and pilots side by side as in (6)."""

import numpy as np


def hops(link, blocks):
    """q_k of (7)."""
    return np.arange(blocks) * (link.fft_len // link.taps)


def windows(link, samples, cfo=0.0):
    """[rx, block, sample] of one frame, without prefixes and with `cfo` removed."""
    turned = samples * np.exp(-2j * np.pi * cfo * np.arange(samples.shape[1]) / link.fft_len)
    symbols = turned[:, link.frame.data_start : link.frame_len]
    symbols = symbols.reshape(len(samples), -1, link.fft_len + link.cp_len)
    return symbols[:, : link.training.count, link.cp_len :]


def null_cost(link, samples, cfos):
    """(9), (13) and (14), for one null."""
    blocks, n = windows(link, samples), np.arange(link.fft_len)
    dehopped = blocks * np.exp(-2j * np.pi * np.outer(hops(link, blocks.shape[1]), n) / len(n))
    covariance = np.einsum("rkm,rkn->mn", dehopped, dehopped.conj())
    steering = np.exp(2j * np.pi * np.outer(len(n) - 1 + np.asarray(cfos), n) / len(n))
    return np.sum(steering.conj() @ covariance * steering, axis=1).real


def least_null_cost(link, samples):
    """(15), by a line search."""
    coarse = np.arange(-link.fft_len / 2, link.fft_len / 2, 0.05)
    fine = coarse[null_cost(link, samples, coarse).argmin()] + np.arange(-0.05, 0.05, 1e-4)
    return fine[null_cost(link, samples, fine).argmin()]


def pilot_model(link, samples):
    """B of (21) as [block, pilot, tx and tap], and z of (20) as [rx, block, pilot]."""
    blocks = link.training.count
    bins = (hops(link, blocks)[:, None] + np.arange(link.pilots)) % link.fft_len
    values = link.frame.tone_map.pilots[:, :blocks] * link.frame.tone_amplitude
    delays = np.exp(-2j * np.pi * bins[..., None] * np.arange(link.taps) / link.fft_len)
    spectra = np.fft.fft(windows(link, samples), norm="ortho")
    model = np.einsum("tkp,kpl->kptl", values, delays).reshape(*bins.shape, -1)
    return model, np.take_along_axis(spectra, bins[None], axis=2)


def estimate_channel(link, samples, noise=0.0, tap_powers=1.0):
    """(22) as [rx, tx, tap], which without `noise` is (23)."""
    model, received = pilot_model(link, samples)
    model = model.reshape(-1, model.shape[-1])
    loading = np.diag(np.resize(noise / np.asarray(tap_powers), model.shape[1]))
    matched = model.conj().T @ received.reshape(len(samples), -1).T
    cir = np.linalg.solve(model.conj().T @ model + loading, matched).T
    return cir.reshape(len(samples), -1, link.taps)


def block_phases(link, samples, cir):
    """(26), by least squares over a block's pilots and the antennas."""
    model, received = pilot_model(link, samples)
    expected = np.einsum("kpu,ru->rkp", model, cir.reshape(len(cir), -1))
    return np.angle(np.sum(expected.conj() * received, axis=(0, 2)))
