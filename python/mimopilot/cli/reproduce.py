"""`mimopilot reproduce`."""

import os
from contextlib import closing
from pathlib import Path
from typing import Any

import click
from tqdm import tqdm

from ..campaign.pool import usable_cores
from ..figures import PAPERS, Claim, Figure, Outcome, computed, save, select, write_page
from .options import command
from .output import Result, columns


def _listing(figures: list[Figure], with_diagrams: bool) -> Result:
    drawn = [{"name": figure.name, "caption": figure.caption} for figure in figures]
    diagrams = [item for paper in PAPERS for item in paper.diagrams.items() if with_diagrams]
    rows = [[*each.values()] for each in drawn]
    rows += [[name, f"Skipped: {subject}"] for name, subject in diagrams]
    skipped = [{"name": name, "reason": subject} for name, subject in diagrams]
    return Result({"figures": drawn, "skipped": skipped}, columns(rows))


def _writable_folder(folder: Path, option: str) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    if not os.access(folder, os.W_OK):
        raise ValueError(f"{option}: cannot write in {folder}; name a folder that is writable")


def _claim_record(claim: Claim) -> dict[str, Any]:
    return {
        "stated": claim.stated,
        "quantity": claim.quantity,
        "ours": claim.ours,
        "unit": claim.unit,
        "accepted": [claim.accepted.low, claim.accepted.high],
        "agrees": claim.agrees,
        "difference": None if claim.agrees else claim.difference,
    }


def _row(figure: Figure, outcome: Outcome) -> list[str]:
    differing = [f"{c.stated} ({c.shown})" for c in outcome.claims if not c.agrees]
    agreeing = f"{len(outcome.claims) - len(differing)} of {len(outcome.claims)}"
    return [figure.name, agreeing, "; ".join(differing)]


@command(
    example="""mimopilot reproduce --list
    mimopilot reproduce --quick --out figures
    mimopilot reproduce chi-2 golay --out figures"""
)
@click.argument("names", metavar="[FIGURE]...", nargs=-1)
@click.option("--out", metavar="DIR", help="The folder for the PNG and CSV files.")
@click.option("--list", "only_list", is_flag=True, help="List the figures, and draw none.")
@click.option("--quick", is_flag=True, help="Simulate fewer frames; the curves are rougher.")
@click.option("--page", metavar="FILE", help="The page of claims; by default DIR/papers.md.")
@click.option(
    "--workers", metavar="N", type=click.IntRange(1), help="Processes; by default one a core."
)
def reproduce(
    names: tuple[str, ...],
    out: str | None,
    only_list: bool,
    quick: bool,
    page: str | None,
    workers: int | None,
) -> Result:
    """Redraw the papers' figures and tables, and check the claims of their text.

    A FIGURE is a name from --list, or that of a whole paper. With none, all are drawn.
    """
    figures = select(names)
    if only_list:
        return _listing(figures, with_diagrams=not names)
    if not out:
        raise ValueError("--out is missing; name a folder for the figures, or use --list")
    folder = Path(out).expanduser()
    page_path = Path(page).expanduser() if page else folder / "papers.md"
    if page_path.suffix != ".md" or page_path.is_dir():
        raise ValueError(f"--page: {str(page_path)!r} is not a page's name; end it in .md")
    _writable_folder(folder, "--out")
    _writable_folder(page_path.parent, "--page")

    outcomes, files, failed = {}, {}, {}
    with closing(computed(figures, quick, workers or usable_cores())) as finished:
        for figure, outcome in tqdm(
            finished, total=len(figures), unit="figure", disable=None, leave=False
        ):
            if isinstance(outcome, Outcome):
                outcomes[figure.name], files[figure.name] = outcome, save(figure, outcome, folder)
            else:
                failed[figure.name] = repr(outcome)
                click.echo(f"mimopilot: {figure.name} failed: {outcome!r}", err=True)
    write_page(page_path, outcomes, folder, quick)

    made = [(figure, outcomes[figure.name]) for figure in figures if figure.name in outcomes]
    records = [
        {"name": figure.name, "caption": figure.caption, **files[figure.name]}
        | {"claims": [_claim_record(claim) for claim in outcome.claims]}
        for figure, outcome in made
    ]
    table = columns([["Figure", "Claims agree", "We differ on"], *(_row(*each) for each in made)])
    return Result(
        {"quick": quick, "page": page_path, "figures": records, "failed": failed},
        f"{table}\nFigures: {folder}\nClaims, and why we differ: {page_path}",
        int(bool(failed)),
    )
