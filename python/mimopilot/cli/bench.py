"""`mimopilot bench`."""

from typing import Any

import click
from gnuradio import gr
from tqdm import tqdm

from ..benchmark import FULL, PARTS, QUICK, machine, plot_losses
from ..settings import under
from ..simulation.plot import checked_plot_path
from .options import command
from .output import Result, columns

_HEADINGS = {
    "msps": "MS per CPU s",
    "peer_msps": "peer's",
    "wall_msps": "MS/s",
    "median_us": "median",
    "worst_us": "worst",
    "peak_mb": "MB",
    "snr_db": "SNR",
}


def _cell(key: str, value: Any) -> str:
    if value is None:
        return "not reached"
    if key in ("ratio", "gain"):
        return f"{value:.2f}x"
    return f"{value:.1f}" if isinstance(value, float) else str(value)


def _table(part: str, rows: list[dict[str, Any]]) -> str:
    keys = [key for key in rows[0] if key != "curve"]
    cells = [[_cell(key, row[key]) for key in keys] for row in rows]
    headings = [_HEADINGS.get(key, key) for key in keys]
    return f"{PARTS[part].__doc__}\n{columns([headings, *cells], '  ')}"


@command(example="mimopilot bench\nmimopilot bench --part sensitivity --plot losses.png")
@click.option(
    "--part",
    "parts",
    type=click.Choice(list(PARTS)),
    multiple=True,
    help="Measure only this. May be repeated.",
)
@click.option("--quick", is_flag=True, help="Only check that it runs; the figures are rough.")
@click.option("--plot", metavar="FILE", help="Draw the curves of sensitivity: PNG, PDF, SVG.")
def bench(parts: tuple[str, ...], quick: bool, plot: str | None) -> Result:
    """Measure speed and sensitivity beside GNU Radio's own OFDM blocks.

    It takes about a minute. Compare only figures of one run, and leave the machine idle.
    """
    with under("--plot"):
        path = None if plot is None else checked_plot_path(plot)
    wanted = {*(parts or PARTS), *(["sensitivity"] if path else [])}
    chosen = [part for part in PARTS if part in wanted]
    # ofdm_rx reports every header that it loses.
    gr.logging().set_default_level(gr.log_levels.warn)
    host, effort = machine(), QUICK if quick else FULL
    results = {
        part: list(tqdm(PARTS[part](effort), part, disable=None, leave=False)) for part in chosen
    }
    if path:
        plot_losses(results["sensitivity"], path)
    title = "{processor}, {cores} cores, {vector_target}, GNU Radio {gnuradio}".format(**host)
    tables = [_table(part, rows) for part, rows in results.items()]
    return Result({"machine": host, "quick": quick, **results}, "\n\n".join([title, *tables]))
