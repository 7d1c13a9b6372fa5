"""The Markdown page that sets each claim beside our value."""

import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from urllib.parse import quote

from .claims import NEGLIGIBLE, POSITIVE, SIGNIFICANT, Claim
from .figure import Figure, Outcome, Paper, Table
from .registry import PAPERS

_INTRODUCTION = f"""\
# The papers, reproduced

`mimopilot reproduce` computes the papers' figures and tables with this module's kernels and
theory, and holds each claim of their text against the result.

```sh
./run reproduce --list
./run reproduce chi-3 golay-table2 --quick --out mimopilot-figures
```

Name figures or whole papers; with no name, all are made. Each becomes `NAME.png` and `NAME.csv`,
and `papers.md` beside them is a page like this one. `--quick` simulates fewer frames. Seeds are
fixed, so the numbers do not depend on `--workers`. The manual's copy of this page is written by
`./run reproduce --out docs/images/papers --page docs/papers.md`; its words are in
`python/mimopilot/figures/`.

Our copies of the papers have no images. "Agrees" therefore means with the text, and not with a
printed curve; the axes are our choice. Where the text has words in place of a number, "negligible"
and "the same" are read as within {NEGLIGIBLE.high:g} dB, "significant" as {SIGNIFICANT.low:g} dB or
more, and "better" as {POSITIVE.low:g} dB or more. In the plots, marks are simulated, and a line is
theory unless it only joins marks. A rate has no mark where no error was counted."""


def _table(header: Sequence[object], rows: Sequence[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    cells = ([str(cell).replace("|", "\\|") for cell in row] for row in lines)
    return "\n".join(f"| {' | '.join(row)} |" for row in cells)


def _claims(claims: Sequence[Claim]) -> Iterator[str]:
    rows = [
        [c.stated, c.quantity, c.shown, c.accepted, c.verdict if c.agrees else f"**{c.verdict}**"]
        for c in claims
    ]
    if rows:
        yield _table(["The text says", "We measure", "Ours", "Accepted", "Verdict"], rows)
    for difference in dict.fromkeys(c.difference for c in claims if c.difference and not c.agrees):
        yield f"**Why we differ.** {difference}"


def _figure(figure: Figure, outcome: Outcome, pictures: str) -> Iterator[str]:
    yield f"### {figure.name}: {figure.caption}"
    yield figure.method
    if isinstance(outcome.content, Table):
        yield _table(outcome.content.header, outcome.content.rows)
    else:
        yield f"![{figure.caption}]({pictures}/{figure.name}.png)"
    yield from _claims(outcome.claims)


def _paper(paper: Paper, outcomes: Mapping[str, Outcome], pictures: str) -> Iterator[str]:
    yield from (f"## {paper.name}", f"{paper.citation}.", paper.method)
    if paper.diagrams:
        yield f"Not redrawn, as they hold no result: {', '.join(paper.diagrams)}."
    for figure in paper.figures:
        if figure.name in outcomes:
            yield from _figure(figure, outcomes[figure.name], pictures)


def _summary(papers: Sequence[Paper], outcomes: Mapping[str, Outcome]) -> str:
    rows = []
    for paper in papers:
        made = {f.name: outcomes[f.name].claims for f in paper.figures if f.name in outcomes}
        verdicts = [claim.agrees for claims in made.values() for claim in claims]
        differing = [name for name, claims in made.items() if not all(c.agrees for c in claims)]
        link = f"[{paper.name}](#{paper.name})"
        rows.append([link, len(made), len(verdicts), sum(verdicts), ", ".join(differing)])
    return _table(["Paper", "Figures and tables", "Claims", "Agree", "We differ in"], rows)


def write_page(path: Path, outcomes: Mapping[str, Outcome], folder: Path, quick: bool) -> None:
    """`outcomes` are by figure name, and their pictures are in `folder`."""
    pictures = quote(os.path.relpath(folder.resolve(), path.resolve().parent))
    papers = [paper for paper in PAPERS if any(each.name in outcomes for each in paper.figures)]
    blocks = [
        _INTRODUCTION,
        f"The numbers here are from a {'quick' if quick else 'full'} run.",
        _summary(papers, outcomes),
        *(block for paper in papers for block in _paper(paper, outcomes, pictures)),
    ]
    path.write_text("\n\n".join(filter(None, blocks)) + "\n", encoding="utf-8")
