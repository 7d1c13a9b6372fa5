"""The papers, and their figures by name."""

import re
from collections.abc import Iterable

from ..settings import shown, suggestion
from . import chi, golay, ma
from .figure import Figure
from .minn import par, phase_noise

PAPERS = (chi.PAPER, ma.PAPER, golay.PAPER, par.PAPER, phase_noise.PAPER)

_NUMERALS = {"i": "1", "ii": "2", "iii": "3", "iv": "4"}


def _key(name: str) -> str:
    """The same for `chi-2` and `Chi Fig. 2`, and for `chi-table3` and `chi_table_III`."""
    bare = re.sub(r"[\W_]|fig(ure)?", "", name.lower())
    return re.sub(r"(?<=table)(iv|i{1,3})$", lambda found: _NUMERALS[found[0]], bare)


def _named(name: str) -> list[Figure]:
    key = _key(name)
    for paper in PAPERS:
        if found := [each for each in paper.figures if key in (_key(each.name), _key(paper.name))]:
            return found
        for diagram, subject in paper.diagrams.items():
            if key == _key(diagram):
                raise ValueError(f"{diagram} holds no result, but {subject}; see --list")
    figures = (figure.name for paper in PAPERS for figure in paper.figures)
    choices = suggestion(name, (paper.name for paper in PAPERS), figures)
    raise ValueError(f"no figure {shown(name)}; {choices}, or a figure of --list")


def select(names: Iterable[str] = ()) -> list[Figure]:
    """The named figures and papers, in the papers' order; all of them if none is named."""
    wanted = {figure.name for name in names for figure in _named(name)}
    figures = (figure for paper in PAPERS for figure in paper.figures)
    return [figure for figure in figures if figure.name in wanted or not wanted]
