"""`mimopilot design`."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click
from tqdm import tqdm

from .. import advisor
from ..advisor import Assessment, Constraints
from ..advisor.recommendation import every_design, tuned_options
from ..settings import under
from ..setups import Setup
from ..setups.assignments import parse_assignments
from ..training.registry import parse_design
from .design_text import comparison, heading, report
from .options import command, setup_options
from .output import Result
from .plot_path import PLOT_ENDINGS

_FILE = click.Path(dir_okay=False, path_type=Path)


def _progress(designs: list[Any]) -> Iterable[Any]:
    return tqdm(designs, unit="design", leave=False, disable=None)


def _named_designs(setup: Setup, given: str, max_par_db: float | None) -> list[dict[str, Any]]:
    if not given.lstrip().startswith("{"):
        return [
            tuned_options(setup, parse_design(name).kind, max_par_db) for name in given.split(",")
        ]
    options = parse_assignments([f"design={given}"])["design"]
    return [tuned_options(setup, parse_design(options).kind, max_par_db) | options]


def _compared(setup: Setup, given: tuple[str, ...], max_par_db: float | None) -> list[Assessment]:
    """A design that was named must exist; `all` leaves out those that the link cannot have."""
    with under("--compare"):
        named = [
            o for each in given if each != "all" for o in _named_designs(setup, each, max_par_db)
        ]
        designs = [Assessment.of(setup, options) for options in _progress(named)]
    for options in _progress(every_design(setup, max_par_db)) if "all" in given else ():
        try:
            designs.append(Assessment.of(setup, options))
        except ValueError as error:
            tqdm.write(f"left out {options['kind']}: {error}", file=click.get_text_stream("stderr"))
    return designs or [Assessment.of(setup)]


def _check_paths(plot: Path | None, exports: tuple[Path, ...]) -> None:
    """Before any work is done."""
    if plot and plot.suffix.lower() not in PLOT_ENDINGS:
        raise ValueError(f"{plot}: the ending names the format; use {', '.join(PLOT_ENDINGS)}")
    for path in exports:
        advisor.check_export_path(path)
    for path in (plot, *exports) if plot else exports:
        if not path.parent.is_dir():
            raise ValueError(
                f"{path}: there is no folder {path.parent}; make it, or choose another"
            )


@command(
    example="""mimopilot design --preset 2x2 --set training.kind=par_optimised --export training.npy
    mimopilot design --preset 2x2 --set channel.cfo=0.02 --compare newman,impulse --plot both.png
    mimopilot design --preset 4x4 --set channel.linewidth_hz=50 --recommend --max-par-db 6"""
)
@setup_options()
@click.option(
    "--compare",
    metavar="DESIGNS",
    multiple=True,
    help="Kinds with commas between, one design as '{kind: fdm, sets: 2}', or all. Repeatable.",
)
@click.option("--recommend", is_flag=True, help="Try every kind and length, and rank what fits.")
@click.option("--max-par-db", metavar="DB", help="The amplifier's limit on peak over mean power.")
@click.option(
    "--max-overhead",
    metavar="PERCENT",
    help="The most of a frame that may be training. By default, what the link's own takes.",
)
@click.option("--wideband", is_flag=True, help="Also recommend what spills into the guard band.")
@click.option(
    "--common-phase",
    is_flag=True,
    help="Rank and plot with the phase that a tracker would remove, as the papers do.",
)
@click.option("--plot", type=_FILE, metavar="FILE", help="Plot the best six: .png, .pdf or .svg.")
@click.option(
    "--export",
    "exports",
    type=_FILE,
    metavar="FILE",
    multiple=True,
    help="Write the best one's samples as .npy, .mat, .cf32 or .ci16, or its link as .yaml.",
)
def design(
    setup: Setup,
    compare: tuple[str, ...],
    recommend: bool,
    common_phase: bool,
    plot: Path | None,
    exports: tuple[Path, ...],
    **limits: Any,
) -> Result:
    """Predict, compare, plot and export training designs.

    The SNR, delay profile, CFO and linewidth are those of the setup's channel section. The CFO
    counts as left uncorrected, so give what remains after synchronisation. The constraints imply
    --recommend, unless designs are named with --compare.
    """
    constraints = Constraints(**limits)
    if compare and (recommend or constraints.max_overhead is not None or constraints.wideband):
        raise ValueError(
            "--compare ranks the designs that you name, and --recommend looks for them; leave out "
            "--compare, or else --recommend, --max-overhead and --wideband"
        )
    _check_paths(plot, exports)
    recommend = not compare and (recommend or constraints != Constraints())
    if recommend:
        designs = advisor.recommend(setup, constraints, common_phase, _progress)
    elif compare:
        compared = _compared(setup, compare, constraints.max_par_db)
        designs = advisor.ranked(compared, common_phase, constraints.max_par_db)
    else:
        designs = [Assessment.of(setup)]

    best = designs[0]
    rows = [
        each.to_dict() | {"keeps_limit": each.keeps(constraints.max_par_db)} for each in designs
    ]
    data: dict[str, Any] = rows[0] | {"link": best.link, "channel": setup.channel}
    data["not_predicted"] = advisor.unmodelled_settings(setup.channel)
    lines = [heading(setup), ""]
    if recommend or compare:
        data["ranked_by"] = "nmse_db" if common_phase else "nmse_tracked_db"
        data["designs"] = [
            row | {"set": each.options} for row, each in zip(rows, designs, strict=True)
        ]
        lines += [comparison(rows, common_phase), "", f"To use the first: --set {best.assignment}"]
    else:
        lines.append(report(rows[0], best.link))
    if data["fills_the_band"]:
        lines.append(
            f"{best.link.training.kind} fills the band, so paths between samples leave it an error "
            "floor. For radios, --set oversampling=2."
        )
    if data["not_predicted"]:
        lines.append(
            f"The predictions leave out channel.{', channel.'.join(data['not_predicted'])}."
        )

    data["files"] = [file for path in exports for file in advisor.export_training(best.link, path)]
    if plot:
        from ..advisor.plots import plot_designs

        plot_designs(designs, heading(setup), common_phase, plot)
        data["files"].append(plot)
    return Result(data, "\n".join(lines + [f"Wrote {file}" for file in data["files"]]))
