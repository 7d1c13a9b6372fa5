"""report.html. It has no script and loads nothing, and all that users wrote is escaped."""

import base64
from collections.abc import Iterable, Iterator
from html import escape
from typing import Any

import yaml

from ..folder_format import FORMAT_VERSION, PLOTS, REPORT, TABLE, write_whole
from ..pool import Pool
from ..results import Results
from .layout import Layout, evenly
from .numbers import label, short
from .plots import write_plots

MOST_ROWS, MOST_FAILURES, LONGEST_SETUP = 500, 50, 100_000
_WIDE_PIXELS = 1100
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2430; background: #fff;
  max-width: 76rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h2 { font-size: 1.1rem; margin: 1.6rem 0 .2rem }
.notes { white-space: pre-wrap } .failed { color: #b3261e }
.plots { display: flex; flex-wrap: wrap; gap: 0 2rem }
figure { flex: 1 1 28rem; margin: 0 } figure.wide { flex-basis: 100% }
figure p, .quiet { color: #566173; margin: .2rem 0 }
img { max-width: 100%; max-height: 44rem }
figure:not(.wide) img { width: 37rem; object-fit: contain }
.table { overflow: auto; max-height: 36rem }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .6rem; text-align: right; white-space: nowrap;
  border-bottom: 1px solid #dde2ea }
th { position: sticky; top: 0; background: #f2f4f8 }
pre { background: #f2f4f8; padding: 1rem; white-space: pre-wrap; font-size: 13px }
"""
_COLUMNS = (
    *("status", "frames_sent", "frames_detected", "frames_ok", "per", "ber", "nmse_db"),
    *("nmse_bound_db", "cfo_rmse", "cfo_bound", "measured_snr_db", "evm_db"),
    *("overflows", "underflows", "late", "clipped", "started"),
)


def _tag(name: str, text: Any, style: str = "") -> str:
    attribute = f' class="{style}"' if style else ""
    return f"<{name}{attribute}>{escape(str(text))}</{name}>"


def _summary(results: Results, layout: Layout) -> Iterator[str]:
    yield _tag("h1", results.setup["name"] or "Campaign")
    if results.setup["notes"]:
        yield _tag("p", results.setup["notes"], "notes")
    keys = "".join(f"; {key} has {len(values)} values" for key, values in results.sweep.items())
    where, radio = results.source, results.setup["radio"]
    if where == "radio":
        devices = {radio[f"{end}_device"] or radio["device"] for end in ("tx", "rx")} - {None}
        where = f"radio {' and '.join(sorted(devices))}".strip()
    yield _tag("p", f"{len(layout.rows)} of {results.planned} points on the {where}{keys}.")
    if layout.shown < len(layout.rows):
        yield _tag("p", f"The curves show {layout.shown} of them, spread over the sweep.")
    if failed := results.failed:
        yield _tag("h2", f"Failed points: {len(failed)}", "failed")
        yield "<ul>"
        for row in failed[:MOST_FAILURES]:
            point = ", ".join(filter(None, [str(results.columns["point"][row]), layout.name(row)]))
            yield _tag("li", f"Point {point}: {results.columns['reason'][row]}")
        yield "</ul>"


def _figures(results: Results, pool: Pool) -> Iterator[str]:
    yield '<div class="plots">'
    for plot, png in write_plots(results, pool):
        is_wide = int.from_bytes(png[16:20]) > _WIDE_PIXELS
        source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
        yield '<figure class="wide">' if is_wide else "<figure>"
        yield _tag("h2", plot.title) + _tag("p", plot.caption)
        yield f'<img alt="{escape(plot.title)}" src="{source}"></figure>'
    yield "</div>"


def _figure_cell(results: Results, name: str, row: int) -> str:
    text = short(results.columns[name][row])
    if text and name in ("per", "ber"):
        low, high = (results.columns[f"{name}_{end}"][row] for end in ("low", "high"))
        return text if high is None else f"{text} [{low:.2g}, {high:.2g}]"
    return text


def _row(tag: str, cells: Iterable[Any]) -> str:
    return f"<tr>{''.join(_tag(tag, cell) for cell in cells)}</tr>"


def _table(results: Results) -> Iterator[str]:
    columns, rows = results.columns, evenly(range(len(results)), MOST_ROWS)
    keys = ["point", *results.sweep, *(["repeat"] if any(columns["repeat"]) else [])]
    figures = [name for name in _COLUMNS if set(columns.get(name, ())) - {None}]
    yield _tag("h2", "Points")
    part = f"{len(rows)} rows of {TABLE}" if len(rows) < len(results) else f"From {TABLE}"
    yield _tag("p", f"{part}, with 95% intervals in brackets.", "quiet")
    yield f'<div class="table"><table>{_row("th", keys + figures)}'
    for row in rows:
        swept = [label(columns[key][row]) for key in keys]
        yield _row("td", swept + [_figure_cell(results, name, row) for name in figures])
    yield "</table></div>"


def _setup(results: Results) -> Iterator[str]:
    dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
    setup = {key: value for key, value in results.setup.items() if key not in ("name", "notes")}
    text = yaml.dump(setup, Dumper=dumper, sort_keys=False, default_flow_style=None, width=110)
    yield _tag("h2", "Setup")
    yield _tag("pre", text if len(text) <= LONGEST_SETUP else f"{text[:LONGEST_SETUP]} …")
    yield _tag(
        "p",
        f"gr-mimopilot {results.version}, format {FORMAT_VERSION}. "
        f"The plots are in {PLOTS}/ as PNG and PDF.",
        "quiet",
    )


def write_report(results: Results, pool: Pool) -> None:
    lines = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        _tag("title", results.setup["name"] or "Campaign"),
        f"<style>{_STYLE}</style></head><body>",
        *_summary(results, Layout(results)),
        *_figures(results, pool),
        *_table(results),
        *_setup(results),
        "</body></html>\n",
    ]
    write_whole(results.folder / REPORT, ["\n".join(lines).encode(errors="replace")])
