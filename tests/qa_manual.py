"""The manual's examples run, its links lead somewhere, and each command's help has an example."""

import re
import subprocess
import sys

import pytest
from checkout import ROOT
from gnuradio.mimopilot.cli.main import COMMANDS, mimopilot
from processes import unshare

PAGES = sorted((ROOT / "docs").glob("*.md"))


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "(?:sh|python)")], ids=lambda page: page.name
)
def test_the_examples_run(page, tmp_path):
    for name in ("run", "examples"):
        (tmp_path / name).symlink_to(ROOT / name)
    (tmp_path / "setup.yaml").write_text("".join(blocks(page, "yaml")[:1]))
    (tmp_path / "page.py").write_text("\n".join(blocks(page, "python")))
    script = "".join(blocks(page, "sh"))
    if blocks(page, "python"):
        script += f"'{sys.executable}' page.py"
    done = subprocess.run(
        [*unshare(), "bash", "-ec", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(), flags=re.DOTALL)
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text()
    assert [page.name for page in PAGES if f"(docs/{page.name})" not in readme] == []


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_has_an_example_and_a_place_in_the_manual(name):
    assert f"mimopilot {name}" in mimopilot.get_command(None, name).epilog
    assert f"`{name}`" in (ROOT / "docs" / "reference.md").read_text()
