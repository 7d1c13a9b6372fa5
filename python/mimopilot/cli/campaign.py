"""`mimopilot campaign`."""

import click

from ..campaign import Results, run_campaign
from ..campaign.folder_format import REPORT, TABLE
from ..campaign.point import SOURCES
from ..campaign.report.numbers import label, short
from ..setups import Setup
from .options import command, setup_options
from .output import Result, columns, tell
from .radio_options import device_options

_SHOWN_ROWS = 40
_COUNTS = ("status", "frames_sent", "frames_ok", "per", "ber")
_OF_SIMULATIONS = (*_COUNTS, "nmse_db", "nmse_bound_db")
_OF_MEASUREMENTS = (*_COUNTS, "measured_snr_db", "evm_db")


def _table(results: Results) -> str:
    names = [*results.sweep, *(["repeat"] if any(results.columns["repeat"]) else [])]
    figures = _OF_SIMULATIONS if results.source == "simulator" else _OF_MEASUREMENTS
    names += [name for name in figures if set(results.columns[name]) != {None}]
    rows = range(min(len(results), _SHOWN_ROWS))
    cells = [
        [(label if n in results.sweep else short)(results.columns[n][r]) for n in names]
        for r in rows
    ]
    text = columns([names, *cells])
    return text + (f"\n… and {len(results) - len(rows)} more" if len(results) > len(rows) else "")


@command(
    example="""mimopilot campaign setup.yaml --out results
    mimopilot campaign setup.yaml --out results --scheduler tcp://127.0.0.1:8786
    mimopilot campaign setup.yaml --out rehearsal --device type=mimopilot_sim --frequency 2.45e9"""
)
@setup_options(sends=True)
@device_options()
@click.option("--out", required=True, metavar="DIR", help="The folder for the results.")
@click.option("--workers", metavar="N", help="Processes on this machine; by default one a core.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the workers of a Dask scheduler.")
@click.option(
    "--on",
    metavar="|".join(SOURCES),
    help="By default a recording if the setup names one; the radio with --device, a swept radio "
    "key, or a device and no channel; and else the simulator.",
)
@click.option("--no-report", is_flag=True, help="Write no report.html and no plots.")
def campaign(
    setup: Setup,
    out: str,
    workers: int | None,
    scheduler: str | None,
    on: str | None,
    no_report: bool,
) -> Result:
    """Run or resume a setup's sweep.

    Writes DIR/results.csv, an HDF5 file for each point, and DIR/report.html. The same command
    continues after an interruption, and adds the new points of a sweep that has grown.
    """
    if click.get_current_context().params["device"] is not None:
        on = on or "radio"
    results = run_campaign(
        setup,
        out,
        on=on,
        workers=workers,
        scheduler=scheduler,
        report=not no_report,
        progress=True,
        fork=True,
    )
    files = {"results": results.folder / TABLE} | (
        {} if no_report else {"report": results.folder / REPORT}
    )
    failed = len(results.failed)
    lines = [_table(results), "", *(f"Wrote {path}" for path in files.values())]
    if failed:
        tell(
            f"{failed} of {len(results)} points failed; {TABLE} has the reasons, and "
            "the same command tries them again"
        )
    data = {"source": results.source, "points": len(results), "failed": failed, **files}
    rows = map(results.row, range(len(results)))
    return Result(data | {"rows": rows}, "\n".join(lines), status=1 if failed else 0)
