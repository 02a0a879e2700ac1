"""A coming coupon's tax, by hand: 13% to 2.4 million a year, and 15% above. All is made up."""

from bondoffice.services.tax.differences import mend_status
from bondoffice.services.tax.forecasts import forecasts
from tests.office import A, B, C, Office

HOLDERS = A._replace(quantity=50_000), B._replace(quantity=49_700), C  # a coupon gives A 1,496,000
SMALL = 1167  # C's 8,976 × 13%


def coming(office):
    return [item.amount - SMALL for item in forecasts(office.desk, office.issue)]


def test_a_holder_crosses_the_threshold_and_starts_afresh_in_january(desk):
    office = Office(desk, HOLDERS, tax_agent=True, quantity=100_000)
    office.pay()
    crossing = 312_000 + 88_800 - 194_480
    assert coming(office) == [crossing, 194_480, crossing]
    office.list(*HOLDERS, key="coupon:2")
    assert office.approve("coupon:2").register.totals.tax == crossing + SMALL
    assert coming(office) == [194_480, crossing]


def test_another_issues_income_counts_as_soon_as_it_is_approved(desk):
    office = Office(desk, HOLDERS, tax_agent=True, quantity=100_000)
    office.approve()
    assert coming(office)[0] == 206_320
    other = Office(desk, HOLDERS, tax_agent=True, quantity=100_000, series="02")
    other.approve()
    assert (coming(office)[0], coming(other)[0]) == (224_400, 224_400)


def test_a_new_status_is_caught_up_once(desk):
    """C's coupon is 8,976: 1,167 at 13%, and 2,693 at 30%. A's is 2,992, which bears 389."""
    office = Office(desk, tax_agent=True)
    office.pay()
    mend_status(desk, office.holder_id(C), 2026, "foreign-person", "made up")
    december = 5386 - 1167 + 389
    assert [item.amount for item in forecasts(desk, office.issue)][:2] == [december, 1167 + 389]
    office.list(A, B, C._replace(tax_status="foreign-person"), key="coupon:2")
    assert office.approve("coupon:2").register.totals.tax == december
    assert forecasts(desk, office.issue)[0].amount == 2693 + 389


def test_a_corrected_status_is_not_forecast_again(desk):
    office = Office(desk, (A._replace(tax_status="foreign-person"), B, C), tax_agent=True)
    office.pay()
    office.list(A, B, C)
    office.approve()
    assert [item.amount for item in forecasts(desk, office.issue)] == [389 + 1167] * 3
