"""What the benchmark measures, and for how long."""

import attrs

from ..link import Link
from ..simulation import Channel


@attrs.frozen
class Case:
    name: str
    link: Link
    channel: Channel
    """For the loss curves, which vary its SNR."""


@attrs.frozen(kw_only=True)
class Plan:
    samples: int
    """Over all antennas, in each run of our blocks. GNU Radio's slower ones get a share."""
    runs: int
    frames: int
    """For each point of a loss curve."""
    snr_step_db: float
    fft_lens: tuple[int, ...]
    rx_antennas: tuple[int, ...]
    noise_samples: int
    """Over all antennas."""
    sweep_points: int
    sweep_frames: int
    """Of the usual campaign."""
    seed: int = 0
    own: Case | None = None
    """The user's link, which takes the place of the presets."""

    def links(self, *presets: str) -> dict[str, Link]:
        if self.own:
            return {self.own.name: self.own.link}
        return {name: Link.preset(name) for name in presets}


FULL = Plan(
    samples=12_000_000,
    runs=5,
    frames=1000,
    snr_step_db=1,
    fft_lens=(64, 256, 1024, 4096),
    rx_antennas=(1, 2, 4, 8, 16),
    noise_samples=10**9,
    sweep_points=12,
    sweep_frames=1000,
)
QUICK = Plan(
    samples=300_000,
    runs=1,
    frames=20,
    snr_step_db=4,
    fft_lens=(64, 256),
    rx_antennas=(1, 4),
    noise_samples=10**6,
    sweep_points=2,
    sweep_frames=20,
)
