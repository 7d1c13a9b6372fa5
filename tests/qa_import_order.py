"""Imports run one way, in the order that the manual gives."""

import ast
import re

from checkout import DOCS, ROOT

PACKAGE = ROOT / "python" / "mimopilot"
PYTHON_SECTION = (DOCS / "architecture.md").read_text().partition("## Python")[2]
ORDER = re.findall(r"^\| `(\w+)` \|", PYTHON_SECTION, re.MULTILINE)


def imported_packages(path):
    folders = path.relative_to(PACKAGE).parent.parts
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level > len(folders):
            names = [node.module] if node.module else [alias.name for alias in node.names]
            yield from (name.partition(".")[0] for name in names)


def test_the_manual_lists_every_package():
    assert sorted(ORDER) == sorted(path.parent.name for path in PACKAGE.glob("*/__init__.py"))


def test_no_package_imports_a_later_one():
    backwards = [
        f"{path.relative_to(PACKAGE)} imports {name}"
        for place, package in enumerate(ORDER)
        for path in (PACKAGE / package).rglob("*.py")
        for name in imported_packages(path)
        if name in ORDER[place + 1 :]
    ]
    assert backwards == []
