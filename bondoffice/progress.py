"""How a long loop tells whoever is watching how far it is, and learns that it should stop."""

import gc
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

T = TypeVar("T")


class Cancelled(Exception):
    """The user stopped the work."""


@dataclass
class Progress:
    done: int = 0
    total: int = 0
    cancelled: bool = False


watcher: ContextVar[Progress | None] = ContextVar("watcher", default=None)


def tracked(items: Iterable[T], total: int = 0, step: int = 1000) -> Iterable[T]:
    """Yield the items, reporting every `step`. It costs nothing when nobody watches."""
    progress = watcher.get()
    return items if progress is None else _report(iter(items), total, step, progress)


def _report(items: Iterator[T], total: int, step: int, progress: Progress) -> Iterator[T]:
    progress.done, progress.total = 0, total
    while batch := list(islice(items, step)):
        if progress.cancelled:
            raise Cancelled
        yield from batch
        progress.done += len(batch)


@contextmanager
def quick_turns() -> Iterator[None]:
    """A thread that comes back from C code, as painting and compressing do, waits one interval for a busy one."""
    interval = sys.getswitchinterval()
    sys.setswitchinterval(0.0002)
    try:
        yield
    finally:
        sys.setswitchinterval(interval)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Making a million rows with no cycles sets off full collections that find nothing."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
