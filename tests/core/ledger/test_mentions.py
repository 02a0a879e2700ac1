"""Which made-up issue, and which coupon, a purpose names."""

import pytest

from bondoffice.core.ledger.mentions import IssueFinder, coupon_named, identities
from tests.office import terms
from tests.support import resolved

NUMBER = "4B02-01-00000-R"
FINDER = IssueFinder(
    resolved(terms(series=series, registration_number=number))
    for series, number in (("БО-01", NUMBER), ("БО-02", f"{NUMBER}-001P"))
)


@pytest.mark.parametrize(
    ("purpose", "coupon"),
    [
        ("Купон 12 по облигациям", 12),
        ("выплата купона №3.", 3),
        ("за 2-й купонный период", 2),
        ("купон 21.09.2026", None),
        ("купон 4B02-01-00000-R", None),
        ("БО-1 купонный доход", None),
    ],
)
def test_the_coupon(purpose, coupon):
    assert coupon_named(purpose) == coupon


@pytest.mark.parametrize(
    ("purpose", "series"),
    [
        (f"Купон, {NUMBER}.", ["БО-01"]),
        ("Купон 4в02-01-00000-R-001Р", ["БО-02"]),  # with Cyrillic look-alikes
        (f"{NUMBER} и {NUMBER}-001P", ["БО-01", "БО-02"]),
        ('Облигации ООО "Условный эмитент" серии БО-02', ["БО-02"]),
        ("Облигации ООО «Другой эмитент» серии БО-02", []),
        ("Условный эмитент БО-021", []),
        ("Условный эмитент БО-02, 4B02-07-00000-R", []),
        ("Аренда, Условный эмитент", []),
    ],
)
def test_the_issue(purpose, series):
    assert [issue.terms.series for issue in FINDER.named_in(purpose)] == series


@pytest.mark.parametrize(
    ("changes", "same"),
    [({"series": "бо 01", "issuer": 'АО "Условный эмитент"'}, True), ({"series": "БО-02"}, False)],
)
def test_an_issue_is_known_however_it_is_typed(changes, same):
    assert bool(identities(terms(series="БО-01")) & identities(terms(**changes))) == same
