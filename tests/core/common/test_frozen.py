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


@pytest.mark.parametrize("decorate", [frozen, dataclass(frozen=True)])
def test_it_takes_and_refuses_the_arguments_that_a_dataclass_does(decorate):
    @decorate
    class Record:
        day: int
        note: str = ""
        lines: list = field(default_factory=list)
        memo: dict = field(default_factory=dict, init=False)

    assert vars(Record(1, lines=[2])) == {"day": 1, "note": "", "lines": [2], "memo": {}}
    assert Record(1).lines is not Record(1).lines
    wrong = [((), {}), ((1,), {"day": 1}), ((1, "", [], {}), {}), ((1,), {"memo": {}}), ((1,), {"nite": ""})]
    for values, named in wrong:
        with pytest.raises(TypeError):
            Record(*values, **named)
