"""A dated duty, and the term or law that each kind comes from."""

import datetime
from decimal import Decimal
from typing import Literal, NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.duties.disclosure import Notice, months_kept
from bondoffice.core.ledger.standing import Standing
from bondoffice.core.ledger.tax_debts import TaxDebt
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.core.schedule.steps import days_in_words
from bondoffice.core.tax.notices import FilingKind
from bondoffice.core.terms.provisions import CHANNELS, OCCASIONS, Disclosure
from bondoffice.i18n import N_, _

DutyState = Literal["overdue", "due", "coming", "done", "past", "unconfirmed"]


DutyKind = Literal[
    "record",
    "nominee-lists",
    "list",
    "funding",
    "pay-holders",
    "payment",
    "pass-nominees",
    "pass-others",
    "personal-tax",
    "company-tax",
    "recorded-tax",
    "excess-tax",
    "tax-in-excess",
    "tax-not-withheld",
    "tax-refund",
    "treaty-report",
    "tax-notice",
    "tax-return",
    "foreign-return",
    "overpaid",
    "unapproved",
    "disputed",
    "changed",
    "stopped",
    "more-periods",
    "first-terms",
    "placement-start",
    "placement-end",
    "proceeds",
    "put-opens",
    "put-closes",
    "put-purchase",
    "buyback-opens",
    "buyback-closes",
    "buyback-purchase",
    "call-decision",
    "rate-decision",
    "rate-disclosure",
    "demand-closes",
    "demand-review",
    "demand-refusal",
    "accounts",
    "other-debt",
    "breach",
    "default",
    "claims-close",
    "claim-review",
    "disclosure",
    "reminder",
    "history",
]


class DutyType(NamedTuple):
    """A `passive` date asks nothing of us: it only passes."""

    title: str
    source: str
    passive: bool = False


_LISTS = N_("Terms: lists are due ahead of the payment")
_PASS_ON = N_("39-FZ art. 8.7")
_PUT = N_("Terms: the put")
_RESET = N_("Terms: rates to be set later")
_PLACEMENT = N_("Terms: placement")
_BUYBACK = N_("The buyback as announced")
_DEMAND = N_("Terms: redemption on demand; 39-FZ art. 17.1")
_COVENANTS = N_("Terms: covenants")
_GUARANTEE = N_("Terms: the guarantee")
_VOID = N_("39-FZ art. 26")
_REGISTER = N_("The approved register")
_TAX = N_("Tax Code: tax agent's deadlines")
_FILINGS = N_("Tax Code: a tax agent's filings")

# One of these covers every issue, though its duty names only one of those that it is about.
FILINGS: tuple[FilingKind, ...] = ("tax-notice", "tax-return", "foreign-return")
MONEY: tuple[DutyKind, ...] = (
    *("payment", "funding", "pay-holders", "pass-nominees", "pass-others", "personal-tax", "company-tax"),
    *("overpaid", "disputed", "changed", "stopped"),
)
TO_SETTLE: tuple[DutyKind, ...] = ("tax-in-excess", "tax-not-withheld")

KINDS: dict[DutyKind, DutyType] = {
    "record": DutyType(N_("Record date"), N_("Terms: record date; 39-FZ art. 8.7"), True),
    "nominee-lists": DutyType(N_("Nominees' lists are due"), _LISTS),
    "list": DutyType(N_("The holder list is due"), _LISTS),
    "funding": DutyType(N_("Fund the paying agent"), N_("Terms: funding ahead of the payment")),
    "pay-holders": DutyType(N_("Pay the holders"), N_("39-FZ art. 8.7: within 5 working days of the record date")),
    "payment": DutyType(N_("Payment"), N_("Terms: the schedule; a day off moves it forward")),
    "pass-nominees": DutyType(N_("Pass money to nominees"), _PASS_ON),
    "pass-others": DutyType(N_("Pass money to other clients"), _PASS_ON),
    "personal-tax": DutyType(N_("Pay personal income tax"), _TAX),
    "company-tax": DutyType(N_("Pay foreign companies' tax"), _TAX),
    "recorded-tax": DutyType(N_("Pay the tax of a recorded payment at the bank, if it has not gone"), _TAX),
    "excess-tax": DutyType(N_("Tell holders of tax withheld in excess"), N_("Tax Code art. 231")),
    "tax-in-excess": DutyType(N_("Tax withheld in excess: tell the holders and settle it"), N_("Tax Code art. 231")),
    "tax-not-withheld": DutyType(N_("Tax not withheld"), N_("Tax Code art. 226.1")),
    "tax-refund": DutyType(N_("Refund tax on request"), N_("Tax Code art. 231: three months from the request")),
    "treaty-report": DutyType(
        N_("Report tax relief under a treaty"), N_("Tax Code art. 232(8): 30 calendar days from the payment")
    ),
    "tax-notice": DutyType(N_("Notice of calculated tax"), _FILINGS),
    "tax-return": DutyType(N_("6-NDFL"), _FILINGS),
    "foreign-return": DutyType(N_("Return on foreign companies' tax"), _FILINGS),
    "unapproved": DutyType(N_("Approve the register of money that has gone"), _REGISTER),
    "overpaid": DutyType(N_("Overpaid"), _REGISTER),
    "disputed": DutyType(N_("A statement contradicts a mark"), _REGISTER),
    "changed": DutyType(N_("Inputs changed after approval"), _REGISTER),
    "stopped": DutyType(N_("Export is stopped"), _REGISTER),
    "more-periods": DutyType(N_("List further coupon periods"), N_("Terms: a perpetual issue")),
    "first-terms": DutyType(N_("Fix and disclose the first terms"), _PLACEMENT),
    "placement-start": DutyType(N_("Start of placement"), _PLACEMENT, True),
    "placement-end": DutyType(N_("End of placement"), _PLACEMENT, True),
    "proceeds": DutyType(
        N_("The underwriter transfers the proceeds"), N_("Terms: placement; the agreement with the underwriter")
    ),
    "put-opens": DutyType(N_("Put window opens"), _PUT, True),
    "put-closes": DutyType(N_("Put window closes"), _PUT, True),
    "put-purchase": DutyType(N_("Put purchase"), _PUT, True),
    "buyback-opens": DutyType(N_("Buyback window opens"), _BUYBACK, True),
    "buyback-closes": DutyType(N_("Buyback window closes"), _BUYBACK, True),
    "buyback-purchase": DutyType(N_("Buyback by agreement"), _BUYBACK, True),
    "call-decision": DutyType(N_("Last day to announce the call"), N_("Terms: calls by the issuer"), True),
    "rate-decision": DutyType(N_("Decide the rates"), _RESET),
    "rate-disclosure": DutyType(N_("Disclose the rates"), _RESET),
    "demand-closes": DutyType(N_("Last day for demands"), _DEMAND, True),
    "demand-review": DutyType(N_("Review the demands"), _DEMAND),
    "demand-refusal": DutyType(N_("Last day to refuse demands"), _DEMAND, True),
    "accounts": DutyType(N_("Publish the accounts"), _COVENANTS),
    "other-debt": DutyType(N_("Settle the other overdue debt"), _COVENANTS),
    "breach": DutyType(N_("Covenant breached"), _COVENANTS),
    "default": DutyType(N_("Lateness becomes default"), N_("Terms: default; 39-FZ art. 17.1"), True),
    "claims-close": DutyType(N_("Last day for claims on the guarantor"), _GUARANTEE, True),
    "claim-review": DutyType(N_("Review the claims on the guarantor"), _GUARANTEE),
    "disclosure": DutyType(N_("Disclose"), N_("Terms: disclosure")),
    "reminder": DutyType(N_("Reminder"), N_("Your own reminder")),
    "history": DutyType(
        N_("Confirm that earlier deadlines were met"), N_("The issue was entered after it had started")
    ),
}


class Duty(NamedTuple):
    """`subject` tells it from others of its kind for good. `done` is what the book's records alone show."""

    date: datetime.date
    kind: DutyKind
    issue: Issue
    subject: str = ""
    coupon: int | None = None
    payment: Payment | None = None
    done: bool = False
    notice: Notice | None = None
    channel: Disclosure | None = None
    sum: Decimal | None = None
    of: datetime.date | None = None  # the reporting or receipt date that it concerns
    event_id: int | None = None  # the recorded operation that it is about
    standing: Standing | None = None  # of a payment, where there is a book to ask
    period: str = ""  # of tax, in words
    forecast: bool = False  # the money that it depends on has not left yet
    with_bank: Decimal | None = None  # of an approved register's tax: the part whose order is already exported
    text: str = ""  # of a reminder
    is_held: bool = False  # tax that cannot go until its holder's money does
    waits: str = ""  # for whom, where it takes a second pair of eyes

    @property
    def whose(self) -> str:
        return _("Tax agent") if self.kind in (*FILINGS, *TO_SETTLE) else self.issue.terms.short_name

    @property
    def key(self) -> str:
        return f"{self.kind}/{self.subject}"

    @property
    def short_title(self) -> str:
        """Without what it is about, for tight places."""
        if self.payment and self.kind == "payment":
            return self.payment.title
        return self.text or _(KINDS[self.kind].title)

    @property
    def title(self) -> str:
        if self.payment and self.kind == "payment":
            return self.payment.title
        title = _(KINDS[self.kind].title)
        if self.period or self.text:
            return f"{title}: {self.period or self.text}"
        if self.notice and self.kind == "disclosure":
            parts = [_(OCCASIONS[self.notice.occasion]), self.payment and self.payment.to_all and self.payment.title]
            where = f" ({_(CHANNELS[self.channel.channel]).lower()})" if self.channel else ""
            return f"{title}: {', '.join(part.lower() for part in parts if part)}{where}"
        about = self.payment.title if self.payment else self.coupon and _("Coupon {number}", number=self.coupon)
        if self.kind in ("put-opens", "put-closes", "put-purchase"):
            return _("{title} (after coupon {number})", title=title, number=self.coupon)
        return f"{title}: {about.lower()}" if about else f"{title}: {wording.day(self.of)}" if self.of else title

    @property
    def source(self) -> str:
        if self.payment and not self.payment.to_all and self.kind == "payment":
            return _(
                {"put": _PUT, "buyback": _BUYBACK, "demand": _DEMAND, "return": _VOID}.get(
                    self.payment.kind, _GUARANTEE
                )
            )
        limit = f", {days_in_words(self.channel.days, self.channel.unit)}" if self.channel else ""
        if months := months_kept(self.issue, self.channel):
            limit += " · " + _("months to stay available: {months}", months=months)
        return _(KINDS[self.kind].source) + limit

    @property
    def amount(self) -> Decimal | None:
        """Of a payment in a book, what is left to pay."""
        if self.payment and self.kind == "payment":
            if self.standing and (self.standing.record.registers or self.payment.income is not None):
                return self.standing.left
            return None if self.payment.income is None else self.issue.cash(self.payment)
        return self.sum

    @property
    def moved_from(self) -> datetime.date | None:
        """The day off on which a payment would have fallen."""
        if not (self.kind == "payment" and self.payment and self.payment.to_all):
            return None
        periods, number = self.issue.schedule.periods, self.payment.coupon
        end = periods[number - 1].end if number <= len(periods) else self.date
        return end if end < self.date and not self.issue.reference.calendar.is_working(end) else None

    @property
    def act_by(self) -> datetime.date:
        """A deadline keeps its date on a day off, so it has to be met on the working day before."""
        return self.date if KINDS[self.kind].passive else self.issue.reference.calendar.preceding(self.date)


def duty_to_pay(issue: Issue, payment: Payment) -> Duty:
    return Duty(payment.payment_date, "payment", issue, payment.key, payment=payment)


def duty_to_pay_tax(issue: Issue, debt: TaxDebt) -> Duty:
    payment = debt.register.payment
    subject = payment.key if debt.planned else f"{payment.key}/{debt.half.key}"
    subject += "/monthly" * debt.monthly + "/to-recover" * debt.to_recover
    duty = Duty(debt.due, debt.kind, issue, subject, payment=payment, forecast=debt.planned)
    if debt.planned and debt.left and not (debt.ready or debt.with_bank or debt.to_recover):
        duty = duty._replace(
            is_held=True, period=_("{payment}, once the holder is paid", payment=payment.title.lower())
        )
    return duty._replace(done=not debt.left, sum=debt.left or debt.amount, with_bank=debt.with_bank)


def key_to_pay(payment: Payment) -> str:
    """That duty's key."""
    return f"payment/{payment.key}"


class Mark(NamedTuple):
    """The user's word that something was done."""

    day: datetime.date
    note: str = ""
