"""A short stream of frames, and `analyze` run in this process."""

import json

import numpy as np
from click.testing import CliRunner
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.cli.main import mimopilot
from sigmf import sigmffile

GAP = 300


def stream(link, frames=3):
    """[rx, sample]: frames of all users, with noise before, between and after them."""
    sent = [
        np.concatenate(
            [mp.transmit(link, b"hi"[: link.payload_bytes], user, n) for user in range(link.users)]
        )
        for n in range(frames)
    ]
    padded = np.concatenate([np.pad(frame, [(0, 0), (GAP, GAP)]) for frame in sent], axis=1)
    rng = np.random.default_rng(1)
    mixed = np.eye(link.rx_antennas, link.total_tx_antennas) @ padded
    turned = mixed * np.exp(2j * np.pi * 0.1 * np.arange(mixed.shape[1]) / link.fft_len)
    return (turned + 0.004 * rng.normal(size=(*mixed.shape, 2)) @ [1, 1j]).astype(np.complex64)


def analyze(*arguments):
    arguments = ["analyze", "--json", *map(str, arguments)]
    result = CliRunner(mix_stderr=False).invoke(mimopilot, arguments, catch_exceptions=False)
    return json.loads(result.stdout)


def samples_of(recording, antennas):
    return np.concatenate([chunk.samples for chunk in recording.chunks(antennas)], axis=1)


def validated(name):
    recording = sigmffile.fromfile(f"{name}.sigmf-meta")
    recording.validate()
    return recording
