"""What Sections III and V state of the design without a figure."""

import math

import numpy as np
from numpy.typing import NDArray

from ...arrays import FloatArray
from ...link import Link
from ...setups import Setup
from ...signal_path import estimate_cfo, transmit
from ...simulation import Channel, apply_channel
from ..claims import Claim, at_least, at_most, near
from ..figure import Outcome, Table
from ..sounding import sound
from .offsets import morelli_mengali, repeated_block
from .system import system, with_options

_NULLED_TONE = 19
"""One that the hopping null visits."""


def _share_missed_beside_a_channel_null(link: Link, frames: int) -> float:
    sent = np.hstack([transmit(link, sequence=n) for n in range(frames)])
    sent -= np.exp(2j * np.pi * _NULLED_TONE / link.fft_len) * np.roll(sent, 1)
    channel = Channel(profile="awgn", snr_db=30, cfo=5.3)
    samples = apply_channel(link, channel, sent)[0][:, : sent.shape[1]]
    errors = estimate_cfo(link, samples.reshape(frames, 1, -1)) - 5.3
    return float(np.mean(np.abs(errors) > 0.5))


def _range_of_null_search(setup: Setup) -> float:
    """In radians a sample: the least offset at which it fails, or the largest that was tried."""
    size = setup.link.fft_len
    frames = sound(setup.changed({"channel.snr_db": 30}), size / 2)
    errors = (estimate_cfo(setup.link, frames.samples) - frames.cfos[:, 0] + 1) % size - 1
    return _least_failing(frames.cfos[:, 0], np.abs(errors) > 0.5) * 2 * math.pi / size


def _range_of_baseline(setup: Setup) -> float:
    size = setup.link.fft_len
    frames = sound(setup.changed({"channel.snr_db": 30}), size / 16)
    return _least_failing(frames.cfos[:, 0], morelli_mengali(frames) > 0.01) * 2 * math.pi / size


def _least_failing(cfos: FloatArray, failed: NDArray[np.bool_]) -> float:
    return float(np.abs(cfos[failed]).min(initial=np.abs(cfos).max()))


def _off_diagonal(link: Link) -> float:
    """The largest departure of BᴴB of (21) from a multiple of the identity, relative to it."""
    delayed = [np.roll(link.training.blocks, tap, axis=-1) for tap in range(link.taps)]
    columns = np.reshape(delayed, (link.taps * link.total_tx_antennas, -1))
    gram = columns.conj() @ columns.T
    return float(np.abs(gram / gram[0, 0] - np.eye(len(gram))).max())


def stated_properties(quick: bool) -> Outcome:
    frames = 200 if quick else 1000
    setup = system(frames, {"link.pilots": 2, "link.training.placement": "block"})
    link = setup.link
    single = system(1, {"link.tx_antennas": 1, "link.rx_antennas": 1, "link.pilots": 4}).link
    missed = "Share of frames with a wrong offset, on a channel with a null"
    claims = [
        Claim(
            "The spectral efficiency is (N − Nt − 1)/(N + L) = 61/79",
            "Data tones over the samples of a block",
            link.frame.tone_map.data_bins.shape[1]
            * link.frame.symbols
            / (link.frame_len - link.frame.data_start),
            near(0.772, 0.001),
            "",
        ),
        Claim(
            "With the pilots of (24), BᴴB is a multiple of the identity",
            "Its largest relative departure",
            round(_off_diagonal(link), 6),
            near(0),
            "",
        ),
        Claim(
            "The null search has the full range of ±π",
            "The range without a failure, over π",
            _range_of_null_search(setup) / math.pi,
            at_least(0.99),
            "",
        ),
        Claim(
            "The method of [15] has a range of ±π/16",
            "The range without a failure, over π/16",
            _range_of_baseline(repeated_block(frames)) / (math.pi / 16),
            near(1, 0.05),
            "",
        ),
        Claim(
            "The offset is found wherever the channel has nulls",
            missed,
            _share_missed_beside_a_channel_null(single, frames),
            at_most(0),
            "",
        ),
        Claim(
            "That is thanks to the hopping",
            f"{missed}, if the null stays in place",
            _share_missed_beside_a_channel_null(with_options(single, hop_nulls=False), frames),
            at_least(0.1),
            "",
        ),
    ]
    rows = [
        [each, *link.frame.tone_map.pilot_bins[each], *link.frame.tone_map.null_bins[each]]
        for each in (0, 1, 2, 15, 16)
    ]
    return Outcome(
        Table(["Block", "Pilot of antenna 1", "Pilot of antenna 2", "Null"], rows), claims
    )
