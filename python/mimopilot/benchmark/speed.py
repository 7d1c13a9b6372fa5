"""Samples for each CPU second of whole flowgraphs, beside GNU Radio's own blocks."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import attrs

from ..flow import mimo_channel
from ..link import Link, preset_names
from ..simulation import Channel
from . import peer
from .flowgraphs import time_channel, time_receiver, time_transmitter
from .plan import Plan
from .signals import CFO, Signal, noise_signal, our_signal, recorded
from .timing import rates_in_turns

Row = dict[str, Any]

_FADED = Channel(profile="exponential", snr_db=10, cfo=CFO)
"""Some frames fail here, so that best effort has retries to pay for."""
_CHANNEL_TAPS = 16


def _row(case: str, ours: float, name: str, theirs: float, best_cost: float | None = None) -> Row:
    compared = {"peer": name, "peer_msps": theirs, "ratio": ours / theirs}
    return {"case": case, "msps": ours, **compared, "best_cost": best_cost}


def _receiver_cases(plan: Plan) -> Iterator[tuple[str, Link, Signal]]:
    for name, link in plan.links(*preset_names()).items():
        yield name, link, our_signal(link, plan)
    if not plan.own:
        link = Link.preset("2x2")
        faded = attrs.evolve(our_signal(link, plan, _FADED), least_decoded=0.5)
        yield f"2x2, fading, {_FADED.snr_db:g} dB", link, faded


def _receivers(plan: Plan) -> Iterator[Row]:
    with recorded(peer.peer_signal(peer.peer_frames(20)), plan.samples // 6) as for_peer:
        for name, link, signal in _receiver_cases(plan):
            has_best = link.payload_bytes and link.effort != "best"
            links = [link, link.replace(effort="best")] if has_best else [link]
            with recorded(signal, plan.samples) as recording:
                theirs, ours, *best = rates_in_turns(
                    plan.runs,
                    partial(peer.time_ofdm_rx, for_peer),
                    *(partial(time_receiver, each, recording) for each in links),
                )
            yield _row(name, ours, "ofdm_rx", theirs, ours / best[0] if best else None)


def _noise_only(plan: Plan) -> Row:
    noise = noise_signal(plan)
    with recorded(noise, 2 * plan.samples) as long, recorded(noise, plan.samples // 4) as short:
        ours, theirs = rates_in_turns(
            plan.runs,
            partial(time_receiver, Link.preset("1x1"), long),
            partial(peer.time_ofdm_rx, short),
        )
    return _row("noise only", ours, "ofdm_rx", theirs)


def _transmitter(name: str, link: Link, plan: Plan) -> Row:
    ours, theirs = rates_in_turns(
        plan.runs,
        partial(time_transmitter, link, 2 * plan.samples),
        partial(peer.time_ofdm_tx, plan.samples // 3),
    )
    return _row(f"{name} transmitter", ours, "ofdm_tx", theirs)


def _channel(plan: Plan) -> Row:
    link, channel = Link.preset("1x1"), Channel(profile=(0.0,) * _CHANNEL_TAPS, cfo=CFO)
    with recorded(noise_signal(plan), plan.samples // 2) as noise:
        ours, theirs = rates_in_turns(
            plan.runs,
            lambda: time_channel(mimo_channel(link, channel, plan.seed), noise),
            lambda: time_channel(peer.channel_model(_CHANNEL_TAPS), noise),
        )
    return _row(f"1x1 channel, {_CHANNEL_TAPS} taps", ours, "channel_model", theirs)


def speed(plan: Plan) -> Iterator[Row]:
    """Million samples per antenna for each CPU second, all threads counted"""
    yield from _receivers(plan)
    for name, link in plan.links("2x2").items():
        yield _transmitter(name, link, plan)
    if not plan.own:
        yield _noise_only(plan)
        yield _channel(plan)
