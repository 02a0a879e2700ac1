"""For tests of refusals: a refused action leaves the book, and the files beside it, as they were."""

from contextlib import contextmanager
from datetime import timedelta
from decimal import Decimal as D

import pytest

from bondoffice.core.common.problems import InputError
from tests.office import A, B, C, Office
from tests.support import TODAY

DAY = timedelta(1)
TOMORROW = TODAY + DAY
BAD_SUMS = ((D(0), "above zero"), (D(-1), "above zero"), (D("0.001"), "two decimals"))
NO_REASON = "reason: Fill this in"


def _contents(desk):
    tables = desk.book.rows("SELECT name FROM sqlite_master WHERE type = 'table'")
    rows = {name: desk.book.rows(f"SELECT * FROM {name}") for (name,) in tables}
    files = (path for path in desk.book.path.parent.rglob("*") if path.is_file())
    return rows, {path: path.read_bytes() for path in files if not path.name.startswith(desk.book.path.name)}


@contextmanager
def refused(desk, why):
    before = _contents(desk)
    with pytest.raises(InputError, match=why):
        yield
    assert _contents(desk) == before


def overpaid_office(desk, *, paid=True, **changes):
    """A's 100 bonds were paid for, or the order is still with the bank. Then 50 prove to be B's: 1,496."""
    office = Office(desk, **changes)
    office.pay() if paid else office.send()
    office.list(A._replace(quantity=50), B._replace(quantity=650), C)
    office.approve()
    return office
