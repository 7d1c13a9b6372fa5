"""Kernels are slow to make, so each link keeps those of its array calls."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any
from weakref import WeakKeyDictionary

from ..link import Link

_idle: WeakKeyDictionary[Any, dict[Hashable, Any]] = WeakKeyDictionary()


@contextmanager
def borrowed(link: Link, name: Hashable, make: Callable[[Link], Any]) -> Iterator[Any]:
    """The link's kernel of that name. It is taken out while in use, so threads never share it."""
    idle = _idle.setdefault(link.layout, {})
    own = idle.pop(name, None) or make(link)
    try:
        yield own
    finally:
        idle[name] = own
