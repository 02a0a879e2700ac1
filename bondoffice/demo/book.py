"""The demo book: the shipped examples with made-up holders, and made-up issuers for whatever goes wrong."""

from datetime import timedelta
from decimal import Decimal
from typing import Any

from dateutil.relativedelta import relativedelta

from bondoffice.core.common.money import total
from bondoffice.core.ledger.facts import PaymentOrder
from bondoffice.core.ledger.purposes import purpose_of
from bondoffice.core.life import events as ev
from bondoffice.core.life.covenants import quarter_ends
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.keys import coupon_key, put_key
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.banks import Bank, name_and_town
from bondoffice.core.parties.own_details import BankAccount, Counterparty, Profile, Signatory
from bondoffice.core.parties.payees import Payee
from bondoffice.core.terms.coupon_rules import CouponRule
from bondoffice.core.terms.presets import COVENANT_PRESETS, DISCLOSURE_PRESETS
from bondoffice.core.terms.validation import terms_from
from bondoffice.demo.made_up import BANK, BIC, CORR_ACCOUNT, made_up_account, made_up_holders, made_up_inn
from bondoffice.demo.statement import Line, load_made_up
from bondoffice.i18n import N_
from bondoffice.paths import DATA
from bondoffice.readers.issue_file import read_issue
from bondoffice.services.approval.approval import approve
from bondoffice.services.bank import hand_marks, orders
from bondoffice.services.bank.matching_by_hand import match_to_issuer, set_aside
from bondoffice.services.book import banks
from bondoffice.services.book.desk import Desk
from bondoffice.services.book.settings import save_settings
from bondoffice.services.duties.agenda import settle_before
from bondoffice.services.issues.issues import save_issue
from bondoffice.services.issues.operations import record
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.holder_lists import save_list
from bondoffice.services.ledger.issuers_money import charge_fee, shares_for
from bondoffice.services.ledger.money_in import record_money_in

MADE_UP = N_("Made up: there is no such issuer, and none of this happened.")
DEPOSITORY = Payee(
    "АО «Условный центральный депозитарий»",
    made_up_inn(901),
    "000001001",
    made_up_account("40701", 901),
    BIC,
    BANK,
    CORR_ACCOUNT,
)
US = Profile(
    "АО «Условный агент»",
    made_up_inn(900),
    "000001001",
    (BankAccount(made_up_account("40702", 900), BIC, BANK, CORR_ACCOUNT),),
    (Signatory("Генеральный директор"), Signatory("Главный бухгалтер")),
    (Counterparty("depository", DEPOSITORY),),
    address="000000, г. Условный, ул. Условная, д. 1",
)
_PLANT = Payee("АО «Условный завод»", made_up_inn(902), account=made_up_account("40702", 902), bic=BIC)
_OPENING = Decimal(3_000_000)

# The examples' notes are shown translated, so the catalogue needs them.
NOTES = (
    N_("Illustrative: the start date and the rate are made up."),
    N_("Illustrative: the start, quantity, rate, call date and part repayments are made up."),
)


def add_made_up_bank(desk: Desk) -> None:
    """Its БИК is a real branch's, so the directory would doubt every order."""
    known = banks.directory(desk)
    bank = Bank(*name_and_town(BANK), (CORR_ACCOUNT,))
    banks.save_directory(desk, known._replace(banks={**known.banks, BIC: bank}))


def fill_demo(desk: Desk) -> None:
    with desk.changing():
        add_made_up_bank(desk)
        save_settings(desk, US)
        for path in sorted((DATA / "examples").glob("*.toml")):
            issue = desk.issue(save_issue(desk, read_issue(path)))
            settle_before(desk, issue.id, desk.today)
            if payment := issue.next_payment(desk.today):
                _list(desk, issue.id, payment)
        issues, lines = _payments_at_each_step(desk)
        _statement(desk, issues, [*lines, _breach_and_default(desk)])


def _list(desk: Desk, issue_id: int, payment: Payment) -> None:
    save_list(desk, desk.issue(issue_id), payment, made_up_holders(14, payment.bonds), "demo")


def _made_up(desk: Desk, issuer: str, series: str, due_in: int, **more: Any) -> int:
    """An issue whose sixth coupon falls due so many working days from today."""
    calendar = desk.reference.calendar
    start = calendar.shift(calendar.following(desk.today), due_in) - timedelta(6 * 91)
    terms = {"issuer": issuer, "series": series, "face": 1000, "quantity": 50_000, "start": start, "note": MADE_UP}
    terms |= {"periods": {"count": 12, "days": 91}, "coupons": [CouponRule(1, 12, "fixed", Decimal("18.5"))]}
    issue_id = save_issue(desk, terms_from(terms | more))
    settle_before(desk, issue_id, min(desk.today, desk.issue(issue_id).payment(coupon_key(6)).payment_date))
    return issue_id


def _approve(desk: Desk, issue_id: int) -> Payment:
    payment = desk.issue(issue_id).payment(coupon_key(6))
    _list(desk, issue_id, payment)
    approve(desk, issue_id, payment.key, confirm=True)
    return payment


def _send(desk: Desk, issue_id: int) -> list[PaymentOrder]:
    payment = _approve(desk, issue_id)
    day = min(payment.payment_date, desk.today)
    record_money_in(desk, desk.issue(issue_id), payment, day, desk.issue(issue_id).cash(payment))
    only = [ledger.obligation_ids(desk, issue_id)[payment.key]]
    return orders.export_orders(
        desk, orders.usual_options(desk, day), desk.book.path.with_name(f"orders-{issue_id}.txt"), only
    )


def _statement(desk: Desk, issues: list[Issue], earlier: list[Line]) -> None:
    """Its last credit covers these issues' coupons and our fee, and leaves something over."""
    coupons = [(issue, issue.payment(coupon_key(6))) for issue in issues]
    shares = [item for issue, due in coupons for item in shares_for(desk, issue, due, issue.cash(due))]
    purpose, issuer_id = "Купон 6 по сериям 02 и 03 и вознаграждение агента", issues[0].issuer_id
    credit = Line(desk.today, total(item.amount for item in shares) + 40_000, _PLANT, purpose)
    *before, last = load_made_up(desk, _OPENING, [*sorted(earlier, key=lambda line: line.day), credit])
    late = [match.line.id for match in before if match.line.party.account == DEPOSITORY.account]
    set_aside(desk, late, "Записано в операциях выпуска")  # late money has no order to match
    match_to_issuer(desk, last.line.id, issuer_id, shares)
    charge_fee(desk, issuer_id, desk.today, Decimal(30_000))


def _payments_at_each_step(desk: Desk) -> tuple[list[Issue], list[Line]]:
    """Gives the issues that today's credit is for, and what the bank has done before it."""
    issuer = _PLANT.name
    bids = tuple(
        ev.Order(f"ООО «Условный инвестор {n}»", 9000 + 2000 * n, Decimal(17) + n * Decimal("0.5")) for n in range(1, 6)
    )
    first = _made_up(desk, issuer, "01", -6, tax_agent=True, issuer_inn=_PLANT.inn, quantity=39_000)
    record(desk, first, ev.Auction(desk.issue(first).terms.start, bids, Decimal("18.5")))
    sent = _send(desk, first)
    hand_marks.mark_paid(desk, [order.id for order in sent], sent[0].day)
    day, back, issue = sent[0].day, desk.reference.calendar.shift(sent[0].day, 2), desk.issue(first)
    hand_marks.mark_returned(desk, sent[2].id, back, "Счёт закрыт")
    lines = [
        Line(day, issue.cash(issue.payment(coupon_key(6))), _PLANT, "Купон 6 по серии 01"),
        *(Line(day, -order.amount, order.payee, purpose_of(order), order.number) for order in sent),
        Line(back, sent[2].amount, sent[2].payee, f"Возврат по поручению № {sent[2].number}: счёт закрыт"),
    ]
    _send(desk, second := _made_up(desk, issuer, "02", 0, tax_agent=True))
    put = {"puts": [{"coupon": 6, "window_days": 7, "purchase_day": 3}]}
    third = _made_up(desk, issuer, "03", 1, tax_agent=True, **put)
    _approve(desk, third)
    sellers = tuple(ev.Tender(holder.name, holder.quantity) for holder in made_up_holders(14, 50_000)[:3])
    record(
        desk, third, ev.Tenders(desk.issue(third).offers[put_key(6)].opens, put_key(6), sellers, holdings_checked=True)
    )
    return [desk.issue(second), desk.issue(third)], lines


def _breach_and_default(desk: Desk) -> Line:
    """Gives the part that was paid late."""
    terms = {"covenants": next(iter(COVENANT_PRESETS.values())), "disclosures": [*DISCLOSURE_PRESETS.values()][1]}
    ours = {"role": "issuer", "registration_number": "4-01-00000-R", "guarantee": {"cap": 20_000_000}}
    general = {"address": "г. Условный, ул. Примерная, 1", "page": "example.org/disclosure"}
    terms["parties"] = [{"kind": "issuer", "name": "ООО «Вымышленный должник»", **general}]
    issue_id = _made_up(desk, "ООО «Вымышленный должник»", "01", -13, **ours, **terms)
    issue, today, calendar = desk.issue(issue_id), desk.today, desk.reference.calendar
    ends = list(quarter_ends(issue.terms.start, today - timedelta(15)))
    for back, end in enumerate(reversed(ends)):
        published = min(end + relativedelta(days=50), today)
        record(
            desk,
            issue_id,
            ev.Accounts(published, end, Decimal(8000 + 3500 * back), Decimal(70_000), Decimal(35_000), Decimal(5000)),
        )
    for number, right in desk.issue(issue_id).rights.items():
        record(desk, issue_id, ev.RightDisclosed(min(right.disclose_by, today), number))
    payment = issue.payment(coupon_key(6))
    due = payment.payment_date
    record(desk, issue_id, ev.Missed(due, payment.key, "Недостаточно средств"))
    late = Line(calendar.shift(due, 4), Decimal(-500_000), DEPOSITORY, "Часть просроченного купона")
    record(desk, issue_id, ev.LatePayment(late.day, payment.key, -late.amount))
    claims = tuple(ev.Tender(h.name, h.quantity) for h in made_up_holders(14, 50_000)[:2])
    record(desk, issue_id, ev.Claims(calendar.shift(due, 11), payment.key, claims))
    return late
