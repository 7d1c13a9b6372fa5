"""Which plots a report has, and their files."""

import io
import warnings
from collections.abc import Callable
from functools import partial

import attrs
from matplotlib import style
from matplotlib.figure import Figure

from ..folder_format import PLOTS, write_whole
from ..results import Results
from .canvas import STYLE
from .curves import Quantity, draw_curves
from .layout import Layout
from .samples import draw_constellations, draw_delay_profiles

DPI = 150


@attrs.frozen
class Plot:
    name: str
    title: str
    caption: str
    draw: Callable[[Results, Layout], Figure | None]


def _curves(quantity: Quantity) -> Callable[[Results, Layout], Figure | None]:
    return partial(draw_curves, quantity=quantity)


_EVERY = (
    Plot(
        "per",
        "Frame error rate",
        "Bars are 95% confidence intervals.",
        _curves(Quantity("per", "Frames lost", True)),
    ),
    Plot(
        "ber",
        "Bit error rate",
        "After decoding. The intervals allow for errors that come in bursts.",
        _curves(Quantity("ber", "Bits wrong", True)),
    ),
    Plot(
        "nmse",
        "Channel error (NMSE) and its bound",
        "The bound is theory for this estimator with noise alone and known tap powers.",
        _curves(Quantity("nmse_db", "NMSE, dB", bound="nmse_bound_db")),
    ),
    Plot(
        "cfo",
        "CFO error and its bound",
        "The Cramér–Rao bound from preamble, training and pilots at the mean SNR.",
        _curves(Quantity("cfo_rmse", "RMS error, subcarrier spacings", True, "cfo_bound")),
    ),
    Plot(
        "snr",
        "Measured SNR",
        "The mean over the frames that were found.",
        _curves(Quantity("measured_snr_db", "SNR, dB")),
    ),
    Plot(
        "evm",
        "Error vector magnitude",
        "From each equalised symbol to the nearest point of the constellation.",
        _curves(Quantity("evm_db", "EVM, dB")),
    ),
    Plot(
        "delay-profiles",
        "Delay profiles",
        "Of the estimated impulse responses, as a mean over frames and antennas.",
        draw_delay_profiles,
    ),
    Plot(
        "constellations",
        "Constellations",
        "Equalised data symbols of a point's first frames, all streams together.",
        draw_constellations,
    ),
)
_IN_PLACE_OF_TRUTH = ("snr", "evm")


def write_plots(results: Results, layout: Layout) -> list[tuple[Plot, bytes]]:
    """Writes each plot that the results have data for, and gives it with its PNG."""
    folder = results.folder / PLOTS
    folder.mkdir(exist_ok=True)
    drawn = []
    with style.context(["default", STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        for plot in _EVERY:
            is_needless = results.source == "simulator" and plot.name in _IN_PLACE_OF_TRUTH
            figure = None if is_needless else plot.draw(results, layout)
            for kind, metadata in (("pdf", {"CreationDate": None}), ("png", {})):
                path, file = folder / f"{plot.name}.{kind}", io.BytesIO()
                if figure is None:
                    path.unlink(missing_ok=True)
                    continue
                figure.savefig(file, format=kind, dpi=DPI, metadata=metadata)
                write_whole(path, [file.getvalue()])
            if figure is not None:
                drawn.append((plot, file.getvalue()))
    return drawn
