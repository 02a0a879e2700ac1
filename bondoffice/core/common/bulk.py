"""Making a hundred thousand records at once."""

from collections.abc import Iterable, Iterator
from itertools import repeat
from typing import Any, TypeVar, cast

T = TypeVar("T", bound=tuple[Any, ...])


def from_rows(kind: type[T], rows: Iterable[Iterable[Any]]) -> Iterator[T]:
    """Named tuples from rows that have every field, with no call into Python for each."""
    return map(tuple.__new__, repeat(kind), rows)


def from_columns(kind: type[T], *columns: Iterable[Any]) -> Iterator[T]:
    """The shortest column ends it. Fields after the last column take their defaults."""
    named = cast(Any, kind)
    defaults = [repeat(named._field_defaults[name]) for name in named._fields[len(columns) :]]
    return from_rows(kind, zip(*columns, *defaults, strict=False))
