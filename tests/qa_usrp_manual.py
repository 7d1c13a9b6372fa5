"""docs/usrp.md. Of its commands, only those that name the simulated USRP are run."""

import re
import shlex

import attrs
from checkout import DOCS
from gnuradio import mimopilot as mp
from usrps import isolated, outcome, sim

PAGE = (DOCS / "usrp.md").read_text()


def section(title):
    return PAGE.partition(f"\n## {title}\n")[2].partition("\n## ")[0]


def keys_in(title):
    """The names in the first column of a section's table."""
    return set(re.findall(r"`(\w+)`", "".join(re.findall(r"^\|[^|]*", section(title), re.M))))


def test_the_rehearsal_runs_and_its_report_is_described(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = re.findall(r"^\./run (.*)", section("The simulated USRP"), re.M)
    assert all(f"--device {sim()}" in line for line in lines)
    statuses, reports, _ = zip(
        *(outcome(["mimopilot", *shlex.split(line), "--json"]) for line in lines), strict=True
    )
    assert statuses == (0, 0, 0, 0)
    assert (reports[1]["late"], reports[1]["overflows"], reports[3]["frames_ok"]) == (2, 1, 50)
    assert keys_in("Reports") == set(reports[1]) - {"interrupted"}


def test_every_setting_is_described_and_the_bench_loads(tmp_path):
    assert keys_in("Settings") == set(attrs.fields_dict(mp.Radio))
    (path := tmp_path / "bench.yaml").write_text(re.search(r"```yaml\n(.*?)```", PAGE, re.S)[1])
    assert mp.Setup.load(path).radio.lo_offset == 4e6


@isolated
def python_example():
    scope = {}
    exec(re.search(r"```python\n(.*?)```", PAGE, re.S)[1], scope)
    assert scope["radio"].device == sim()
    return scope["sound"](3)


def test_the_python_example_runs():
    per, csi = python_example()
    assert (per, len(csi), csi[0].shape) == (0, 3, (2, 2, 64))
