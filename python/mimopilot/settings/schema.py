"""A base for frozen classes whose fields are parsed and checked on construction."""

import json
from collections.abc import Mapping
from typing import Any, Self, TypeVar, dataclass_transform

import attrs
import numpy as np

from .errors import SettingError, shown, suggestion, under
from .values import Parser, UnitError

T = TypeVar("T")


def setting(parse: Parser[Any], default: Any = attrs.NOTHING, *, doc: str) -> Any:
    """A field with its parser and a line for the manual. Without a default it is required."""
    return attrs.field(metadata={"parse": parse, "default": default, "doc": doc})


@dataclass_transform(kw_only_default=True, frozen_default=True)
def settings(cls: type[T]) -> type[T]:
    """Decorates a subclass of `Settings`."""
    return attrs.frozen(cls, init=False, eq=False, kw_only=True, slots=False)


def plain(value: Any) -> Any:
    """A value as JSON and YAML hold it, in a form that its parser reads back exactly."""
    if hasattr(value, "to_dict"):
        return value.to_dict()
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, complex):
        return f"{value.real!r}{value.imag:+}j" if value.imag else value.real
    return value


def parsed(field: "attrs.Attribute[Any]", value: Any) -> Any:
    """A setting's value. A wrong unit is answered with what the setting means."""
    try:
        return field.metadata["parse"](value)
    except UnitError as error:
        raise ValueError(f"{error}. {field.metadata['doc']}") from None


class Settings:
    """Takes keyword arguments only, and names the key in every error."""

    _given: dict[str, Any]

    def __init__(self, /, **given: Any) -> None:
        fields = attrs.fields_dict(type(self))  # type: ignore[arg-type]
        for key in given:
            if key not in fields:
                fix = suggestion(key, fields) if fields else "there are none here"
                raise SettingError(key, f"no such setting; {fix}")
        for key, field in fields.items():
            value = given.get(key, field.metadata["default"])
            if value is attrs.NOTHING:
                raise SettingError(key, f"is missing; give it. {field.metadata['doc']}")
            with under(key):
                self._set(key, parsed(field, value))
        self._set("_given", {key: getattr(self, key) for key in given})
        self._complete()

    def _complete(self) -> None:
        """Check fields against each other, and `_set` those whose default depends on others."""

    def _set(self, key: str, value: Any) -> None:
        object.__setattr__(self, key, value)

    @classmethod
    def from_dict(cls, given: Any) -> Self:
        if isinstance(given, cls):
            return given
        if not isinstance(given, Mapping):
            raise ValueError(f"{shown(given)} is not a section; write it as key: value pairs")
        return cls(**{str(key): value for key, value in given.items()})

    @classmethod
    def docs(cls) -> dict[str, str]:
        """What each setting means."""
        fields = attrs.fields(cls)  # type: ignore[arg-type]
        return {field.name: field.metadata["doc"] for field in fields}

    def to_dict(self) -> dict[str, Any]:
        """Every setting, defaults included, so that it means the same under later defaults."""
        return {key: plain(getattr(self, key)) for key in self.docs()}

    def given(self) -> dict[str, Any]:
        """The settings that were not left to their defaults."""
        return dict(self._given)

    def replace(self, /, **changes: Any) -> Self:
        """A copy with changes. Defaults that depend on a changed setting follow it."""
        return type(self)(**self._given | changes)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(json.dumps(self.to_dict(), sort_keys=True))
