"""`mimopilot bench`."""

from pathlib import Path
from typing import Any

import attrs
import click
from gnuradio import gr
from tqdm import tqdm

from ..benchmark import CFO, FULL, PARTS, QUICK, Case, Plan, machine, plot_losses
from ..setups import Setup
from .options import command, setup_options
from .output import Result, columns
from .plot_path import checked_plot_path

_HEADINGS = {
    "msps": "ours",
    "peer_msps": "peer's",
    "best_cost": "cost of effort: best",
    "wall_msps": "MS/s",
    "median_us": "median",
    "worst_us": "worst",
    "search_us": "µs",
    "over_fft": "over SciPy's FFT of the blocks",
    "ns_per_n_log_n": "ns per N·log₂N",
    "peak_mb": "MB",
    "default_db": "default",
    "best_db": "effort: best",
    "known_channel_db": "known channel",
    "ofdm_rx_db": "ofdm_rx",
}


def _plan(setup_file: str | None, changes: dict[str, Any], quick: bool) -> Plan:
    setup, plan = Setup.load(setup_file, changes), QUICK if quick else FULL
    frames = setup.frames if setup.was_given("frames") else plan.frames
    plan = attrs.evolve(plan, frames=frames, seed=setup.seed)
    if not any(map(setup.was_given, ("preset", "link", "channel"))):
        return plan
    name = setup.name or (Path(setup_file).stem if setup_file else setup.preset) or "link"
    cfo = setup.channel.cfo if setup.was_given("channel.cfo") else min(CFO, setup.link.max_cfo)
    return attrs.evolve(plan, own=Case(name, setup.link, setup.channel.replace(cfo=cfo)))


def _cell(key: str, value: Any) -> str:
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else ""
    if key in ("ratio", "gain", "growth", "best_cost", "over_fft"):
        return f"{value:.2f}x"
    if key in ("samples", "frames_per_cpu_s"):
        return f"{value:,}"
    if isinstance(value, float):
        return f"{value:.2f}" if key.endswith("_db") else f"{value:.1f}"
    return str(value)


def _table(part: str, rows: list[dict[str, Any]]) -> str:
    if not rows:
        return f"{PARTS[part].__doc__}\n  does not apply to this link"
    keys = [key for key in rows[0] if key != "curves"]
    cells = [[_cell(key, row[key]) for key in keys] for row in rows]
    headings = [_HEADINGS.get(key, key) for key in keys]
    return f"{PARTS[part].__doc__}\n{columns([headings, *cells], '  ')}"


@command(
    example="""mimopilot bench
    mimopilot bench --part sensitivity --frames 5000 --plot losses.png
    mimopilot bench --preset 4x4 --set modulation=16qam --part speed"""
)
@setup_options(sends=True, loaded=False)
@click.option(
    "--part",
    "parts",
    type=click.Choice(list(PARTS)),
    multiple=True,
    help="Measure only this. May be repeated.",
)
@click.option("--quick", is_flag=True, help="Only check that it runs; the figures are rough.")
@click.option("--plot", metavar="FILE", help="Draw the curves of sensitivity: PNG, PDF, SVG.")
def bench(
    setup_file: str | None,
    changes: dict[str, Any],
    parts: tuple[str, ...],
    quick: bool,
    plot: str | None,
) -> Result:
    """Measure speed and sensitivity beside GNU Radio's own OFDM blocks.

    It measures the presets, in about two minutes, or the link that you name. --frames counts
    those of each point of a loss curve; with fading, the usual 1000 give an SNR to about 0.2 dB.
    Leave the machine idle, and compare only within a run.
    The part campaign takes three minutes more, and runs only when it is named.
    """
    path = checked_plot_path(plot)
    plan = _plan(setup_file, changes, quick)
    usual = set(PARTS) - {"campaign", *(["scaling", "null_search"] if plan.own else [])}
    wanted = {*(parts or usual), *(["sensitivity"] if path else [])}
    # ofdm_rx reports every header that it loses.
    gr.logging().set_default_level(gr.log_levels.warn)
    results = {}
    with tqdm([part for part in PARTS if part in wanted], disable=None, leave=False) as progress:
        for part in progress:
            progress.set_description(part)
            results[part] = list(PARTS[part](plan))
    if path:
        plot_losses(results["sensitivity"], path)
    host = machine()
    title = "{processor}, {cores} cores, {vector_target}, GNU Radio {gnuradio}".format(**host)
    tables = [_table(part, rows) for part, rows in results.items()]
    data = {"machine": host, "quick": quick, "frames": plan.frames, "seed": plan.seed, **results}
    return Result(data, "\n\n".join([title, *tables]))
