"""How long the benchmark measures."""

import attrs


@attrs.frozen(kw_only=True)
class Effort:
    samples: int
    """Over all antennas, in each run of our blocks. GNU Radio's slower ones get an eighth."""
    runs: int
    frames: int
    """For each point of a loss curve."""
    snr_step_db: float
    fft_lens: tuple[int, ...]
    rx_antennas: tuple[int, ...]


FULL = Effort(
    samples=16_000_000,
    runs=3,
    frames=1500,
    snr_step_db=1,
    fft_lens=(64, 256, 1024, 4096),
    rx_antennas=(1, 2, 4, 8, 16),
)
QUICK = Effort(
    samples=300_000, runs=1, frames=20, snr_step_db=4, fft_lens=(64, 256), rx_antennas=(1, 4)
)
