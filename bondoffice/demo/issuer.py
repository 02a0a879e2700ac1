"""The issuer's demo book: a made-up company that services its own five issues."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from bondoffice.core.life import events as ev
from bondoffice.core.life.deals import deals_of
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.keys import coupon_key, put_key
from bondoffice.core.parties.own_details import BankAccount
from bondoffice.core.parties.payees import Payee
from bondoffice.core.terms.validation import terms_from
from bondoffice.demo.book import DEPOSITORY, MADE_UP, US, add_made_up_bank
from bondoffice.demo.made_up import BANK, BIC, CORR_ACCOUNT, made_up_account, made_up_inn
from bondoffice.demo.statement import Line, load_made_up
from bondoffice.services.book.desk import Desk
from bondoffice.services.book.settings import save_settings
from bondoffice.services.duties.agenda import settle_before
from bondoffice.services.issues.issues import save_issue
from bondoffice.services.issues.operations import record

_ACCOUNT = BankAccount(made_up_account("40702", 910), BIC, BANK, CORR_ACCOUNT)
_COMPANY = replace(US, name="АО «Условная верфь»", inn=made_up_inn(910), accounts=(_ACCOUNT,))
_BROKER, _CUSTOMER, _SUPPLIER = (
    Payee(f"ООО «Условный {name}»", made_up_inn(number), account=made_up_account("40702", number))
    for number, name in enumerate(("брокер", "судовладелец", "прокат"), 911)
)
_OPENING = Decimal(84_300_000)


def _fixed(first: int, last: int, rate: str) -> dict[str, Any]:
    return {"first": first, "last": last, "kind": "fixed", "rate": rate}


def _add(desk: Desk, series: str, start: date, bonds: int, days: int, count: int, **more: Any) -> Issue:
    terms = {"issuer": _COMPANY.name, "issuer_inn": _COMPANY.inn, "series": series, "role": "issuer", "note": MADE_UP}
    terms |= more
    sizes = {"face": 1000, "quantity": bonds, "start": start, "periods": {"count": count, "days": days}}
    own = {"registration_number": f"4-{series}-00910-A", "placement": {"costs": bonds * 9}}
    return desk.issue(save_issue(desk, terms_from(terms | sizes | own)))


def fill_issuers_demo(desk: Desk) -> None:
    calendar = desk.reference.calendar
    paid, sold = (calendar.shift(desk.today, -back) for back in (4, 2))

    def ago(days: int) -> date:
        return calendar.following(desk.today - timedelta(days))

    with desk.changing():
        add_made_up_bank(desk)
        save_settings(desk, _COMPANY)
        parts = [{"coupon": number, "percent": 20} for number in range(12, 16)]
        oldest = _add(
            desk, "01", paid - timedelta(1001), 400_000, 91, 16, coupons=[_fixed(1, 16, "13.2")], amortisations=parts
        )
        puts = [{"coupon": number, "window_days": 5, "purchase_day": 2} for number in (4, 10)]
        rates = [_fixed(1, 4, "16.4"), _fixed(5, 10, "19")]
        with_puts = _add(desk, "02", ago(770), 600_000, 91, 20, coupons=rates, puts=puts)
        floating = {"first": 1, "last": 12, "kind": "key-rate-daily", "spread": "3.1", "lag": 7, "lag_unit": "calendar"}
        _add(desk, "03", ago(420), 350_000, 91, 12, coupons=[floating])
        monthly = _add(desk, "04", ago(290), 250_000, 30, 24, coupons=[_fixed(1, 24, "18.3")])
        newest = _add(desk, "05", ago(75), 500_000, 91, 14, coupons=[_fixed(1, 14, "16.8")])
        for issue in desk.issues():
            settle_before(desk, issue.id, paid if issue.id == oldest.id else desk.today)
        for issue, event in (
            (with_puts, ev.OfferResult(with_puts.offers[put_key(4)].closes, put_key(4), 90_000)),
            (with_puts, ev.Resale(ago(250), 60_000, Decimal("101.4"))),
            (monthly, ev.OwnPurchase(ago(130), 15_000, Decimal("97.6"))),
            (newest, ev.Tranche(newest.terms.start, 280_000)),
            (newest, ev.Tranche(ago(40), 90_000, Decimal("99.7"))),
            (newest, ev.Tranche(sold, 45_000, Decimal("99.2"))),
        ):
            record(desk, issue.id, event)
        coupon, tranche = oldest.cash(oldest.payment(coupon_key(11))), deals_of(desk.issue(newest.id))[-1].cash
        lines = [
            (paid, -coupon, DEPOSITORY, f"Купон 11 по облигациям {oldest.terms.registration_number}"),
            (paid, Decimal(27_450_000), _CUSTOMER, "Аванс по договору на ремонт судна"),
            (sold, tranche, _BROKER, f"Средства от размещения облигаций {newest.terms.registration_number}"),
            (sold, Decimal("-9318240.60"), _SUPPLIER, "Оплата листовой стали"),
        ]
        load_made_up(desk, _OPENING, [Line(*line) for line in lines])
