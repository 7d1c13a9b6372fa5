"""report.html, its plots, and users' text in it and in results.csv."""

import base64
import csv
import io
import itertools
import re
import shutil
import subprocess
from html.parser import HTMLParser

import numpy as np
import pytest
from campaigns import run
from gnuradio import mimopilot as mp
from gnuradio.mimopilot.campaign import table
from gnuradio.mimopilot.campaign.report.canvas import STYLE
from gnuradio.mimopilot.campaign.report.curves import Quantity, draw_curves
from gnuradio.mimopilot.campaign.report.layout import MOST_CURVES, MOST_PANELS, Layout
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib import style
from matplotlib.image import imread
from processes import skip_unless_ci, unshare

NAME = '=1+1</title><script>document.title = "ran"</script> $\\frac$ Küche'
NOTES = '@SUM(1;2)\n<img src=x onerror="document.title = 1">;=2+2\t-3'
PROFILE = "<b>$^$&amp;.csv"
PLOTS = ["per", "ber", "nmse", "cfo", "delay-profiles", "constellations"]
FORMULA = re.compile(r'[\s"]*[-=+@]')


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text.append(data)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    (folder / PROFILE).write_text("0\n-3\n")
    sweep = {"channel.profile": ["awgn", str(folder / PROFILE)], "channel.snr_db": [-30, 2, 20]}
    return run(folder / "out", report=True, name=NAME, notes=NOTES, sweep=sweep, frames=20)


def assert_text_stayed_text(page):
    assert not {"script", "b", "link", "a"} & {tag for tag, _ in page.tags}
    assert [sorted(attrs) for tag, attrs in page.tags if tag == "img"] == [["alt", "src"]] * 6
    assert page.text.count(NAME) == 2
    assert {NOTES, PROFILE} < set(page.text)


def test_the_page_holds_its_plots_the_setup_and_the_users_text(results):
    page = Page((results.folder / "report.html").read_text())
    assert_text_stayed_text(page)
    assert any("payload_bytes: 60" in text for text in page.text)
    sources = [attrs["src"] for tag, attrs in page.tags if tag == "img"]
    for name, source in zip(PLOTS, sources, strict=True):
        png = base64.b64decode(source.removeprefix("data:image/png;base64,"))
        assert png == (results.folder / f"plots/{name}.png").read_bytes()
        assert (results.folder / f"plots/{name}.pdf").read_bytes().startswith(b"%PDF")


def test_chromium_shows_the_page_on_its_own(results, tmp_path):
    if not shutil.which("chromium"):
        skip_unless_ci("chromium is not installed")
    alone = shutil.copy(results.folder / "report.html", tmp_path)
    arguments = [
        *unshare(),
        *("chromium", "--headless", "--disable-gpu", "--no-first-run"),
        "--no-sandbox",  # Its own refuses root, which is who we are in the namespace.
        *(f"--user-data-dir={tmp_path}/profile", f"--screenshot={tmp_path}/page.png"),
        *("--window-size=1300,900", "--dump-dom", f"file://{alone}"),
    ]
    done = subprocess.run(arguments, capture_output=True, text=True, check=True)
    assert_text_stayed_text(Page(done.stdout))
    pixels = imread(tmp_path / "page.png")[..., :3]
    # Only the second curve of a plot is this orange.
    assert np.sum(np.abs(pixels - [1, 0.5, 0.055]).max(axis=-1) < 0.1) > 50


def test_the_table_has_no_formula_and_python_reads_the_text_back(results):
    text = (results.folder / "results.csv").read_text()
    assert text.startswith("\ufeffpoint,")
    row = next(csv.DictReader(io.StringIO(text)))
    assert (row["name"], row["channel.snr_db"]) == (f"'{NAME}", "-30")
    assert row["notes"].startswith("'@SUM")
    loaded = mp.load_campaign(results.folder).row(0)
    assert (loaded["name"], loaded["notes"]) == (NAME, NOTES)


@settings(max_examples=300)
@given(st.text("=+-@'\";,\t\r\n a", max_size=8))
def test_any_text_stays_text_whatever_parts_the_cells(text):
    [[_, cell]] = csv.reader(io.StringIO(table._line([0, text]).decode(), newline=""))
    assert not any(FORMULA.match(part) for part in [cell, *re.split(r"[;\t\r\n]", cell)])
    assert table._value("notes", cell) == text


def test_curves_show_the_tables_values(plain_campaign):
    quantity = Quantity("nmse_db", "", bound="nmse_bound_db")
    [axes] = draw_curves(plain_campaign, Layout(plain_campaign), quantity).axes
    drawn = [(list(line.get_xdata()), list(line.get_ydata())) for line in axes.lines]
    for column, rows in itertools.product(["nmse_db", "nmse_bound_db"], [[0, 1, 2], [3, 4, 5]]):
        assert ([3, 6, 20], plain_campaign[column][rows].tolist()) in drawn


def test_a_sweep_of_many_keys_is_thinned_to_what_a_plot_can_hold(plain_campaign):
    results = mp.load_campaign(plain_campaign.folder)
    results.sweep = {
        "a": ["x", "y"],
        "b": [*range(20)],
        "channel.snr_db": [9, 0, 3],
        "c": [*"pqrst"],
    }
    points = list(itertools.product(*results.sweep.values()))
    results.columns = dict(zip(results.sweep, zip(*points, strict=True), strict=True))
    results.columns |= {"point": points, "repeat": [0] * 600, "status": ["ok"] * 600}
    layout = Layout(results)
    assert (layout.axis, len(layout.panels)) == ("channel.snr_db", MOST_PANELS)
    for curves in layout.panels.values():
        assert len(curves) <= MOST_CURVES
        assert all(layout.positions[rows].tolist() == [0, 3, 9] for rows in curves.values())


def test_long_names_along_the_axis_stay_inside_the_picture(plain_campaign):
    results = mp.load_campaign(plain_campaign.folder)
    names = [f"conducted-dot11a_{rate}mbps.ci16" for rate in range(10, 16)]
    results.sweep, results.columns["file"] = {"file": names}, names
    with style.context(STYLE):
        [axes] = draw_curves(results, Layout(results), Quantity("nmse_db", "")).axes
        axes.figure.draw_without_rendering()
        boxes = [text.get_window_extent() for text in [*axes.get_xticklabels(), axes.xaxis.label]]
    assert len(boxes) == 7
    assert min(min(box.x0, box.y0) for box in boxes) >= 0
