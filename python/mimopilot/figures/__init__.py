"""The papers' figures and tables, computed afresh, with the claims of their text checked."""

from .claims import Claim
from .figure import Curve, Figure, Outcome, Panel, Paper, Table
from .files import save
from .page import write_page
from .registry import PAPERS, select
from .runner import computed

__all__ = [
    "PAPERS",
    "Claim",
    "Curve",
    "Figure",
    "Outcome",
    "Panel",
    "Paper",
    "Table",
    "computed",
    "save",
    "select",
    "write_page",
]
