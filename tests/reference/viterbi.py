"""A maximum-likelihood decoder in floating point, over the whole codeword."""

import numpy as np

from .frame_bits import GENERATORS


def decode(llrs):
    """[frame, codeword bit] LLRs, positive for a zero, to [frame, byte]."""
    frames, steps = len(llrs), llrs.shape[1] // 2
    # A branch is the encoder's last seven inputs, the newest lowest.
    branches = np.arange(128)
    outputs = (branches[:, None] >> np.arange(7) & 1) @ GENERATORS.T % 2
    costs = np.full((frames, 64), np.inf)
    costs[:, 0] = 0
    oldest = np.empty((steps, frames, 64), bool)
    for step in range(steps):
        paths = np.repeat(costs, 2, axis=1) + llrs[:, 2 * step : 2 * step + 2] @ outputs.T
        oldest[step] = paths[:, 64:] < paths[:, :64]
        costs = np.minimum(paths[:, :64], paths[:, 64:])

    states = np.zeros(frames, int)
    bits = np.empty((frames, steps), np.uint8)
    for step in reversed(range(steps)):
        bits[:, step] = states & 1
        states = states // 2 + 32 * oldest[step, np.arange(frames), states]
    return np.packbits(bits[:, :-6], axis=1)
