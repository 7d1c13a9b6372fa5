"""Designs in the user's own files, for commands, campaign workers and GRC."""

import os
import sys
import warnings
from importlib import util
from pathlib import Path

VARIABLE = "MIMOPILOT_DESIGNS"


def import_user_designs() -> None:
    """Import each Python file that the environment lists. A setup file can never name code."""
    for name in filter(None, os.environ.get(VARIABLE, "").split(os.pathsep)):
        path = Path(name).expanduser().resolve()
        spec = util.spec_from_file_location(path.stem, path) if path.is_file() else None
        if spec is None or spec.loader is None:
            warnings.warn(f"{VARIABLE}: {name} is not a Python file; correct it", stacklevel=2)
        elif spec.name not in sys.modules:
            # Under its own name, so that links pickle, and an import of it finds this copy.
            sys.modules[spec.name] = module = util.module_from_spec(spec)
            spec.loader.exec_module(module)
        elif Path(getattr(sys.modules[spec.name], "__file__", None) or "").resolve() != path:
            warnings.warn(f"{VARIABLE}: a module {spec.name} exists; rename {name}", stacklevel=2)
