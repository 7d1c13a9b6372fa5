"""`mimopilot reproduce`: names, files, the page, and how a run ends."""

import csv
import json
import re
import signal
import subprocess
import time
from pathlib import Path

import pytest
from click.testing import CliRunner
from gnuradio.mimopilot.cli import reproduce as command
from gnuradio.mimopilot.figures import Claim, Figure, select
from gnuradio.mimopilot.figures.claims import NEGLIGIBLE, POSITIVE
from PIL import Image

REPRODUCE = ["mimopilot", "reproduce"]
MANUAL = Path(__file__).resolve().parents[1] / "docs" / "papers.md"


def reproduce(*arguments, status=0):
    result = subprocess.run([*REPRODUCE, *arguments, "--json"], capture_output=True, text=True)
    assert result.returncode == status, result.stderr
    assert "Traceback" not in result.stderr
    return json.loads(result.stdout)


def linked_pictures(page):
    return [page.parent / link for link in re.findall(r"!\[.*\]\((.*)\)", page.read_text())]


def test_every_figure_is_listed_or_skipped_with_a_reason():
    listed = reproduce("--list")
    names = {each["name"] for each in listed["figures"] + listed["skipped"]}
    counts = {"chi-": 9, "chi-table": 3, "golay-": 11, "golay-table": 4}
    counts |= {"minn-par-": 8, "minn-pn-": 5}
    assert names >= {f"{stem}{n + 1}" for stem, count in counts.items() for n in range(count)}
    assert all(each["reason"] for each in listed["skipped"])


@pytest.mark.parametrize(
    ("typed", "names"),
    [
        (["Chi Fig. 2"], ["chi-2"]),
        (["golay_table_IV", "chi-table3", "CHI-TABLE3"], ["chi-table3", "golay-table4"]),
        (["golay-1"], ["golay-1"]),
        (["Minn-PN"], [f"minn-pn-{n}" for n in range(1, 6)]),
    ],
)
def test_names_as_people_type_them(typed, names):
    assert [figure.name for figure in select(typed)] == names


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["golai-9", "--out", "new"], "did you mean 'golay-9'"),
        (["", "--out", "new"], "no figure"),
        (["chi-1", "--out", "new"], "a diagram"),
        (["chi-3"], "--out is missing"),
        (["chi-3", "--out", "new", "--page", "notes.txt"], "end it in .md"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    refusal = CliRunner().invoke(command.reproduce, arguments).exception
    assert isinstance(refusal, ValueError)
    assert message in str(refusal)
    assert not list(tmp_path.iterdir())


def test_files_and_page_do_not_depend_on_the_workers(tmp_path):
    one, two = tmp_path / "one", tmp_path / "two"
    names = ["chi-3", "golay-table2", "--quick"]
    made = reproduce(*names, "--out", one, "--workers", "1")
    reproduce(*names, "--out", two, "--workers", "2")
    assert len(list(one.iterdir())) == 5
    assert all(file.read_bytes() == (two / file.name).read_bytes() for file in one.iterdir())

    for figure in made["figures"]:
        assert len(Image.open(figure["png"]).getcolors()) > 4
    with (one / "chi-3.csv").open(encoding="utf-8") as file:
        (row,) = (r for r in csv.DictReader(file) if (r["curve"], r["x"]) == ("flat", "0.05"))
    assert float(row["theory"]) == pytest.approx(-26.29, abs=0.01)
    assert float(row["simulated"]) == pytest.approx(-26.29, abs=4 * float(row["standard_error"]))

    page = (one / "papers.md").read_text()
    claims = [claim for figure in made["figures"] for claim in figure["claims"]]
    assert all(claim["stated"] in page for claim in claims)
    (difference,) = (claim["difference"] for claim in claims if not claim["agrees"])
    assert difference in page
    assert page.count("| **differs** |") == 1
    assert linked_pictures(one / "papers.md") == [one / "chi-3.png"]


def broken(quick):
    raise RuntimeError("out of luck")


def test_a_figure_that_fails_does_not_stop_the_rest(tmp_path, monkeypatch):
    figures = [Figure("chi-2", "", broken), *select(["chi-table3"])]
    monkeypatch.setattr(command, "select", lambda names: figures)
    result = command.reproduce.callback(
        as_json=False, names=(), out=tmp_path, only_list=False, quick=True, page=None, workers=1
    )
    assert result == 1
    assert {file.stem for file in tmp_path.iterdir()} == {"chi-table3", "papers"}


def is_running(pid):
    try:
        return "(zombie)" not in Path(f"/proc/{pid}/status").read_text()
    except OSError:
        return False


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_no_worker_outlives_the_run(ending, tmp_path):
    arguments = [*REPRODUCE, "chi-table3", "chi-8", "golay-10", "--out", tmp_path, "--workers", "1"]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True) as run:
        wait_for((tmp_path / "chi-8.png").exists)
        workers = Path(f"/proc/{run.pid}/task/{run.pid}/children").read_text().split()
        run.send_signal(ending)
        assert "Traceback" not in run.communicate()[1]
    assert workers
    assert run.returncode == (1 if ending == signal.SIGINT else -ending)
    wait_for(lambda: not any(map(is_running, workers)))


@pytest.mark.parametrize("ours", [float("nan"), float("inf"), 0.6])
def test_a_claim_out_of_range_differs(ours):
    assert Claim("", "", ours, NEGLIGIBLE).verdict == "differs, unexplained"
    assert not Claim("", "", -ours, POSITIVE).agrees


def test_the_manual_has_a_full_run_with_each_difference_explained():
    page = MANUAL.read_text()
    assert "from a full run" in page
    assert "unexplained" not in page
    assert all(
        f"### {each.name}: " in page for each in select(["chi", "golay", "minn-par", "minn-pn"])
    )
    assert all(picture.is_file() for picture in linked_pictures(MANUAL))
