"""Frames lost against SNR, beside `ofdm_rx` and a receiver that is told the channel."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from ..link import Link
from ..simulation import Channel, simulate
from . import peer
from .effort import Effort
from .signals import CFO, recorded

TARGET_LOSS = 0.1
_CURVE_LOSSES = (0.04, 0.3)
"""A curve goes on until it spans these."""
_SNR_LIMITS_DB = (-10, 60)

Loss = Callable[[Channel], float]
Curve = dict[float, float]

# Preset, profile, and the SNRs at which our curves and that of ofdm_rx begin.
_CASES = {
    "1x1, no fading": ("1x1", "awgn", 2.5, 18),
    "1x1, fading": ("1x1", "exponential", 8, 32),
    "2x2, fading": ("2x2", "exponential", 8, None),
}


def _our_loss(link: Link, effort: Effort, known_channel: bool, channel: Channel) -> float:
    score = simulate(
        link, channel, effort.frames, max_errors=effort.frames // 5, known_channel=known_channel
    )
    return score.frames_lost / score.frames_sent


def _peer_loss(sent: tuple[Any, list[bytes]], channel: Channel) -> float:
    signal = peer.peer_signal(sent, channel)
    with recorded(signal, signal.samples.size) as recording:
        decoded = set(peer.run_ofdm_rx(recording)[1])
    counted = signal.payloads[: -peer.KEPT_FRAMES]
    return sum(payload not in decoded for payload in counted) / len(counted)


def _curve(loss: Loss, profile: str, snr_db: float, step_db: float) -> Curve:
    curve: Curve = {}
    while _SNR_LIMITS_DB[0] <= snr_db <= _SNR_LIMITS_DB[1]:
        curve[snr_db] = loss(Channel(profile=profile, snr_db=snr_db, cfo=CFO))
        if curve[min(curve)] < _CURVE_LOSSES[1]:
            snr_db = min(curve) - step_db
        elif curve[max(curve)] > _CURVE_LOSSES[0]:
            snr_db = max(curve) + step_db
        else:
            break
    return dict(sorted(curve.items()))


def crossing(curve: Curve) -> float | None:
    """The SNR at which a curve last falls to the target, between points on a log scale."""
    for (snr, loss), (next_snr, next_loss) in reversed(list(pairwise(curve.items()))):
        if loss > TARGET_LOSS >= next_loss:
            # A point that lost nothing has no logarithm, and gives only a bound.
            share = np.log(loss / TARGET_LOSS) / np.log(loss / next_loss) if next_loss else 1
            return float(snr + share * (next_snr - snr))
    return None


def sensitivity(effort: Effort) -> Iterator[dict[str, Any]]:
    """SNR in dB at which 10% of frames are lost, with a CFO of 0.2 spacings"""
    sent = peer.peer_frames(effort.frames // 4 + peer.KEPT_FRAMES)
    for case, (preset, profile, our_start, peer_start) in _CASES.items():
        # Without fading our curves are steep.
        step = effort.snr_step_db * (0.25 if profile == "awgn" else 1)
        ours = partial(_our_loss, Link.preset(preset), effort)
        curves = {
            "mimopilot": _curve(partial(ours, False), profile, our_start, step),
            "known channel": _curve(partial(ours, True), profile, our_start, step),
        }
        if peer_start:
            curves["ofdm_rx"] = _curve(partial(_peer_loss, sent), profile, peer_start, 3 * step)
        for receiver, curve in curves.items():
            points = [{"snr_db": snr_db, "loss": loss} for snr_db, loss in curve.items()]
            yield {"case": case, "receiver": receiver, "snr_db": crossing(curve), "curve": points}
