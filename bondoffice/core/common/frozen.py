"""A frozen dataclass that is quicker to define. The program defines some ninety of them each time it starts."""

from collections.abc import Callable
from dataclasses import MISSING, FrozenInstanceError, dataclass, field, fields
from operator import attrgetter
from typing import Any, NoReturn, TypeVar, dataclass_transform

T = TypeVar("T")


def _initialiser(kind: Any) -> Callable[..., None]:
    every = fields(kind)
    names = tuple(item.name for item in every if item.init)
    known = frozenset(names)
    defaults = {item.name: item.default for item in every}
    factories = {item.name: item.default_factory for item in every if item.default_factory is not MISSING}
    required = {name for name, default in defaults.items() if default is MISSING and name not in factories}

    def initialise(self: Any, /, *values: object, **named: object) -> None:
        given = dict(zip(names, values, strict=False), **named)
        if len(given) != len(values) + len(named) or not required <= given.keys() <= known:
            raise TypeError(f"{kind.__name__} takes each of {names} at most once, and needs {sorted(required)}")
        for name, make in factories.items():
            if name not in given:
                given[name] = make()
        object.__setattr__(self, "__dict__", defaults | given)

    return initialise


def _refuse(self: Any, name: str, _value: object = None) -> NoReturn:
    raise FrozenInstanceError(f"cannot change {type(self).__name__}.{name}")


def _repr(self: Any) -> str:
    shown = (f"{item.name}={getattr(self, item.name)!r}" for item in fields(self) if item.repr)
    return f"{type(self).__qualname__}({', '.join(shown)})"


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def frozen(kind: type[T]) -> type[T]:
    """As `dataclass(frozen=True)`, which would compile six methods for each class. It calls no `__post_init__`."""
    made: Any = kind
    made.__doc__ = made.__doc__ or made.__name__
    dataclass(init=False, eq=False, repr=False)(made)
    values = attrgetter("__class__", *(item.name for item in fields(made) if item.compare))
    made.__init__, made.__repr__ = _initialiser(made), _repr
    made.__setattr__ = made.__delattr__ = _refuse
    made.__eq__ = lambda self, other: values(self) == values(other) if type(other) is type(self) else NotImplemented
    made.__hash__ = lambda self: hash(values(self))
    return kind
