"""Print the folder for Python packages below an install prefix, relative to that prefix."""

import site
import sys
from pathlib import Path

prefix = Path(sys.argv[1])
searched = [
    folder.relative_to(prefix)
    for folder in map(Path, site.getsitepackages())
    if folder.is_relative_to(prefix / "lib")
]
print(searched[0] if searched else f"lib/python3.{sys.version_info.minor}/site-packages")
