"""The error for a bad setting, and the pieces of its message."""

import difflib
import reprlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class SettingError(ValueError):
    """A setting that cannot be used. `key` is its dotted name; `problem` includes the fix.

    `place` is the file and line that it came from, if any.
    """

    def __init__(self, key: str, problem: str, place: str = "") -> None:
        super().__init__(key, problem, place)
        self.place = place
        self.key = key
        self.problem = problem

    def __str__(self) -> str:
        return ": ".join(filter(None, (self.place, self.key, self.problem)))


@contextmanager
def under(key: str) -> Iterator[None]:
    """Name `key` in any ValueError raised inside, in front of a key that it already has."""
    try:
        yield
    except SettingError as error:
        raise SettingError(f"{key}.{error.key}", error.problem) from None
    except ValueError as error:
        raise SettingError(key, str(error)) from None


def shown(value: object) -> str:
    """A user's value for a message, cut short if it is long."""
    return reprlib.repr(value)


def suggestion(wrong: object, names: Iterable[str], unlisted: Iterable[str] = ()) -> str:
    """The nearest of `names` and `unlisted` to a misspelt one, and the whole list of `names`."""
    names = list(names)
    nearest = difflib.get_close_matches(str(wrong)[:100].lower(), [*names, *unlisted], n=1)
    hint = f"did you mean {nearest[0]!r}? " if nearest else ""
    return f"{hint}choose from {', '.join(names)}"
