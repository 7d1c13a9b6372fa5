"""Frames lost against SNR, beside `ofdm_rx` and a receiver that is told the channel."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from ..link import Link
from ..simulation import Channel, simulate
from . import peer
from .plan import Case, Plan
from .signals import CFO, recorded

TARGET_LOSS = 0.1
_CURVE_LOSSES = (0.04, 0.3)
"""A curve goes on until it spans these."""
_SNR_LIMITS_DB = (-10, 60)

Loss = Callable[[Channel], float]
Curve = dict[float, float]

# Preset, profile, and the SNRs at which our curves and that of ofdm_rx begin.
_TESTS = {
    "1x1, no fading": ("1x1", "awgn", 2.5, 18),
    "1x1, fading": ("1x1", "exponential", 8, 32),
    "2x2, fading": ("2x2", "exponential", 8, None),
}
RECEIVERS = ("default", "best", "known_channel", "ofdm_rx")


def _our_loss(link: Link, plan: Plan, channel: Channel, known_channel: bool = False) -> float:
    enough = max(1, plan.frames // 4)
    score = simulate(
        link, channel, plan.frames, plan.seed, max_errors=enough, known_channel=known_channel
    )
    return score.frames_lost / score.frames_sent


def _peer_loss(sent: tuple[Any, list[bytes]], seed: int, channel: Channel) -> float:
    signal = peer.peer_signal(sent, channel, seed)
    with recorded(signal, signal.samples.size) as recording:
        decoded = set(peer.run_ofdm_rx(recording)[1])
    counted = signal.payloads[: -peer.KEPT_FRAMES]
    return sum(payload not in decoded for payload in counted) / len(counted)


def _curve(loss: Loss, channel: Channel, snr_db: float, step_db: float) -> Curve:
    curve: Curve = {}
    while _SNR_LIMITS_DB[0] <= snr_db <= _SNR_LIMITS_DB[1]:
        curve[snr_db] = loss(channel.replace(snr_db=snr_db))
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


def _row(
    case: Case, plan: Plan, our_start_db: float, peer_start_db: float | None
) -> dict[str, Any]:
    normal = case.link.replace(effort="normal")
    losses: dict[str, Loss] = {"default": partial(_our_loss, normal, plan)}
    if case.link.payload_bytes:
        losses["best"] = partial(_our_loss, normal.replace(effort="best"), plan)
        losses["known_channel"] = partial(_our_loss, normal, plan, known_channel=True)
    # Without fading the curves are steep.
    step = plan.snr_step_db * (0.25 if case.channel.profile == "awgn" else 1)
    curves = {name: _curve(loss, case.channel, our_start_db, step) for name, loss in losses.items()}
    if peer_start_db:
        sent = peer.peer_frames(max(1, plan.frames // 3) + peer.KEPT_FRAMES)
        loss = partial(_peer_loss, sent, plan.seed)
        curves["ofdm_rx"] = _curve(loss, case.channel, peer_start_db, 3 * step)
    return {
        "case": case.name,
        **{f"{name}_db": crossing(curves.get(name, {})) for name in RECEIVERS},
        "curves": {
            name: [{"snr_db": snr_db, "loss": lost} for snr_db, lost in curve.items()]
            for name, curve in curves.items()
        },
    }


def sensitivity(plan: Plan) -> Iterator[dict[str, Any]]:
    """SNR in dB at which 10% of frames are lost"""
    if plan.own:
        yield _row(plan.own, plan, 8, None)
        return
    for name, (preset, profile, our_start, peer_start) in _TESTS.items():
        case = Case(name, Link.preset(preset), Channel(profile=profile, cfo=CFO))
        yield _row(case, plan, our_start, peer_start)
