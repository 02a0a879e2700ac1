from dataclasses import FrozenInstanceError, dataclass, field, replace
from itertools import product

import pytest

from bondoffice.core.common.frozen import frozen


def samples(decorate):
    @decorate
    class Parent:
        day: int
        note: str = field(default="", compare=False)
        secret: int = field(default=0, repr=False)

    @decorate
    class Child(Parent):
        pass

    @decorate
    class Bare:
        pass

    return [Parent(1), Parent(1, "a"), Parent(2), Parent(1, secret=1), Child(1), Bare(), Bare(), (1, 0)]


def test_it_compares_hashes_and_prints_as_a_frozen_dataclass():
    ours, theirs = samples(frozen), samples(dataclass(frozen=True))
    assert list(map(repr, ours)) == list(map(repr, theirs))
    assert [a == b for a, b in product(ours, ours)] == [a == b for a, b in product(theirs, theirs)]
    assert len(set(ours)) == len(set(theirs)) == 6


def test_it_is_copied_and_never_changed():
    first, _noted, second, *_rest = samples(frozen)
    assert replace(first, day=2) == second
    with pytest.raises(FrozenInstanceError):
        first.day = 2
