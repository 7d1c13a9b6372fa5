"""A plot's PNG and PDF files."""

import io
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

from matplotlib import style
from matplotlib.figure import Figure

from ..folder_format import write_whole
from ..results import Results
from .canvas import STYLE
from .curves import Quantity, draw_curves
from .layout import Layout
from .samples import draw_constellations, draw_delay_profiles

DPI = 150

_QUANTITIES = {
    "per": Quantity("per", "Frame error rate", is_logarithmic=True),
    "ber": Quantity("ber", "Bit error rate", is_logarithmic=True),
    "nmse": Quantity("nmse_db", "NMSE, dB", bound="nmse_bound_db"),
    "cfo": Quantity("cfo_rmse", "RMS error, spacings", is_logarithmic=True, bound="cfo_bound"),
    "snr": Quantity("measured_snr_db", "Measured SNR, dB"),
    "evm": Quantity("evm_db", "EVM, dB"),
}
_DRAW: dict[str, Callable[[Results, Layout], Figure | None]] = {
    **{name: partial(draw_curves, quantity=quantity) for name, quantity in _QUANTITIES.items()},
    "delay-profiles": draw_delay_profiles,
    "constellations": draw_constellations,
}


def save_plot(results: Results, stem: Path) -> None:
    """Draws the plot that `stem` names, or removes its files if no point has its data."""
    with style.context(["default", STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = _DRAW[stem.name](results, Layout(results))
        for kind, metadata in (("pdf", {"CreationDate": None}), ("png", {})):
            path, file = stem.with_suffix(f".{kind}"), io.BytesIO()
            if figure is None:
                path.unlink(missing_ok=True)
            else:
                figure.savefig(file, format=kind, dpi=DPI, metadata=metadata)
                write_whole(path, [file.getvalue()])
