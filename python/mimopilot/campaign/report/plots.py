"""Which plots a report has. Workers draw them side by side."""

from functools import partial
from pathlib import Path

import attrs

from ..executor import Job, OnProgress
from ..folder_format import PLOTS
from ..pool import Pool
from ..results import Results


@attrs.frozen
class Plot:
    name: str
    title: str
    caption: str


_EVERY = (
    Plot("per", "Frame error rate", "Bars are 95% confidence intervals."),
    Plot("ber", "Bit error rate", "After decoding. The intervals allow for bursts of errors."),
    Plot(
        "nmse",
        "Channel error (NMSE) and its bound",
        "The bound is theory for this estimator with noise alone and known tap powers.",
    ),
    Plot(
        "cfo",
        "CFO error and its bound",
        "The Cramér–Rao bound with noise alone, from preamble, training and pilots.",
    ),
    Plot("snr", "Measured SNR", "The mean over the frames that were found."),
    Plot(
        "evm",
        "Error vector magnitude",
        "From each equalised symbol to the nearest point of the constellation.",
    ),
    Plot(
        "delay-profiles",
        "Delay profiles",
        "Of the estimated impulse responses, as a mean over frames and antennas.",
    ),
    Plot(
        "constellations",
        "Constellations",
        "Equalised data symbols of a point's first frames, all streams together.",
    ),
)
PLOT_FILES = [f"{PLOTS}/{plot.name}.{kind}" for plot in _EVERY for kind in ("png", "pdf")]
_IN_PLACE_OF_TRUTH = ("snr", "evm")


def _draw(results: Results, stem: Path, _: OnProgress) -> None:
    from .drawing import save_plot  # Only workers pay for importing Matplotlib.

    save_plot(results, stem)


def write_plots(results: Results, pool: Pool) -> list[tuple[Plot, bytes]]:
    """Writes each plot that the results have data for, and gives it with its PNG."""
    folder = results.folder / PLOTS
    folder.mkdir(exist_ok=True)
    needless = _IN_PLACE_OF_TRUTH if results.source == "simulator" else ()
    jobs = {
        plot: Job(partial(_draw, results), folder / plot.name)
        for plot in _EVERY
        if plot.name not in needless
    }
    # The last take longest.
    pool.complete(reversed(jobs.values()))
    for plot, job in jobs.items():
        if job.failure:
            job.failure.raise_if_disk_is_full(folder)
            raise RuntimeError(
                f"the plot {plot.name} failed: {job.failure.reason}; the points are saved, "
                "and the same command draws it again"
            )
    images = {plot: job.path.with_suffix(".png") for plot, job in jobs.items()}
    return [(plot, path.read_bytes()) for plot, path in images.items() if path.exists()]
