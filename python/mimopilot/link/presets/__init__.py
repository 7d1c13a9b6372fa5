"""Ready-made links. Each is a setup file in this folder, whose first line says what it is."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from ...settings import under, values
from ...training import KINDS

_FOLDER = Path(__file__).parent


def preset_names() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.yaml"))


def _text(name: str) -> str:
    with under("preset"):
        name = values.choice(*preset_names())(str(name).replace("×", "x"))
    return (_FOLDER / f"{name}.yaml").read_text(encoding="utf-8")


def preset_summary(name: str) -> str:
    return _text(name).splitlines()[0].removeprefix("# ")


def preset_fields(name: str) -> dict[str, Any]:
    return yaml.safe_load(_text(name))["link"]


def overlaid(fields: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Link fields with changes. Training options add up, unless the kind changes."""
    merged = {**fields, **changes}
    old, new = fields.get("training"), changes.get("training")
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        with under("training.kind"):
            kinds = {values.choice(*KINDS)(each["kind"]) for each in (old, new) if "kind" in each}
        if len(kinds) <= 1 and ("kind" in old or not kinds or kinds == {"lambda_shift"}):
            merged["training"] = {**old, **new}
    return merged
