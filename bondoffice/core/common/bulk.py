"""Making a hundred thousand records at once."""

from collections.abc import Iterable, Iterator
from itertools import repeat
from typing import Any, TypeVar

T = TypeVar("T", bound=tuple[Any, ...])


def from_columns(kind: type[T], *columns: Iterable[Any]) -> Iterator[T]:
    """Named tuples from a column for every field, with no call into Python for each. The shortest column ends it."""
    return map(tuple.__new__, repeat(kind), zip(*columns, strict=False))
