"""Making a hundred thousand records at once."""

from collections.abc import Iterable, Iterator
from itertools import repeat
from typing import Any, TypeVar, cast

T = TypeVar("T", bound=tuple[Any, ...])


def from_columns(kind: type[T], *columns: Iterable[Any]) -> Iterator[T]:
    """Named tuples from a column for each field, with no call into Python for each. The shortest column ends it.

    Fields after the last column take their defaults.
    """
    named = cast(Any, kind)
    defaults = [repeat(named._field_defaults[name]) for name in named._fields[len(columns) :]]
    return map(tuple.__new__, repeat(kind), zip(*columns, *defaults, strict=False))
