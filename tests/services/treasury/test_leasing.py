"""A company's 14 issues against figures that were worked out independently."""

import csv
from datetime import date
from decimal import Decimal as D

import pytest

from bondoffice import api
from tests import leasing
from tests.support import SHARED

pytestmark = [pytest.mark.filterwarnings("ignore"), pytest.mark.skipif(not SHARED.exists(), reason="no reference data")]
YEAR_END, NEXT_YEAR = date(2026, 12, 31), (date(2027, 1, 1), date(2027, 12, 31))


@pytest.fixture
def company(tmp_path):
    with api.open_book(tmp_path / "leasing.bondoffice", today=YEAR_END) as book:
        yield book, leasing.add_issues(book, tmp_path)


def test_every_figure_is_the_published_one(company):
    book, ids = company
    positions, budgets = (
        {item.issue: item for item in own} for own in (book.position(YEAR_END), book.budget(*NEXT_YEAR))
    )
    wrong = []
    with (SHARED / "treasury" / "right.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            key = ids[row.pop("series")]
            for name, text in ((name, text) for name, text in row.items() if text):
                found = getattr(budgets[key] if name.endswith("_2027") else positions[key], name.removesuffix("_2027"))
                wrong += [(key, name, found, text)] if found != D(text) else []
    assert wrong == []


def test_two_points_on_the_key_rate(company):
    book, _ids = company
    base, dearer = book.budget(*NEXT_YEAR), book.budget(*NEXT_YEAR, {NEXT_YEAR[0]: D(16)})
    assert abs(sum(i.interest for i in dearer) - sum(i.interest for i in base) - 55_180_000) < 10_000
    assert book.budget(*NEXT_YEAR) == base


def test_the_position_and_the_interest_agree_with_the_turnover(company):
    book, _ids = company
    sheet, position = {i.account: i for i in book.turnover(date(2026, 1, 1), YEAR_END)}, book.position(YEAR_END)
    assert -sheet["debt"].closing == sum(item.debt for item in position)
    assert -sheet["interest"].closing == sum(item.accrued for item in position)
    assert -sheet["holders"].closing == sum(item.payable for item in position)
    costs, discounts = 20_000_000 + 14_000_000 + 15_750_000, 250_000 * 5 + 200_000 * 12 + 150_000 * 10
    interest = sum(item.interest for item in book.budget(date(2026, 1, 1), YEAR_END))
    assert sheet["expense"].debit == interest + costs + discounts


def test_a_purchase_below_face_is_posted_in_full(tmp_path):
    path = tmp_path / "issue.toml"
    path.write_text(
        'format = 1\nissuer = "Made up"\nseries = "01"\nface = 1000\nquantity = 1000\nstart = 2026-09-21\n'
        'role = "issuer"\n[periods]\ncount = 4\ndays = 91\n'
        '[[coupons]]\nfirst = 1\nlast = 4\nkind = "fixed"\nrate = 12\n'
    )
    with api.open_book(tmp_path / "a.bondoffice", today=date(2026, 11, 1)) as book:
        book.record_deal(book.save_issue(path), day := date(2026, 10, 21), "bought", 400, D(98))
        moved = {
            item.account: item.debit - item.credit for item in book.turnover(day, day) if item.debit or item.credit
        }
        assert moved == {"bank": -395_944, "debt": 400_000, "interest": 3944, "income": -8000}
        assert {i.account: i.closing for i in book.turnover(day, date(2026, 10, 31))}["interest"] == -7890
