"""A frozen dataclass that is quicker to define. The program defines some ninety of them each time it starts."""

from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform

T = TypeVar("T")


def _repr(self: Any) -> str:
    shown = (f"{item.name}={getattr(self, item.name)!r}" for item in fields(self) if item.repr)
    return f"{type(self).__qualname__}({', '.join(shown)})"


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def frozen(kind: type[T]) -> type[T]:
    """As `dataclass(frozen=True)`, which would compile these three methods and a docstring for each class."""
    made: Any = kind
    made.__doc__ = made.__doc__ or made.__name__
    dataclass(frozen=True, eq=False, repr=False)(made)
    values = attrgetter("__class__", *(item.name for item in fields(made) if item.compare))
    made.__eq__ = lambda self, other: values(self) == values(other) if type(other) is type(self) else NotImplemented
    made.__hash__ = lambda self: hash(values(self))
    made.__repr__ = _repr
    return kind
