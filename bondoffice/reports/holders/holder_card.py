"""The list of holders, one holder's card, and the statement that is sent to them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO, from_kopecks, rounded, total
from bondoffice.core.ledger.accounts import Account
from bondoffice.core.ledger.facts import OtherSettlement
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.holders import TAX_STATUSES, Holder, HolderRef, TaxStatus
from bondoffice.core.parties.identity import Likeness
from bondoffice.core.parties.own_details import Profile
from bondoffice.core.parties.particulars import DOCUMENT_KINDS, Particulars, birth_date_text
from bondoffice.core.parties.payees import Payee
from bondoffice.core.tax.rates import Opening, YearToDate, rule_text
from bondoffice.core.tax.withholding import PEOPLE, Line, explain_tax
from bondoffice.core.tax.year import TaxYear
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.i18n import N_, _, in_language
from bondoffice.reports.common.model import EVERYWHERE, OFF_SCREEN, Column, Report, Row, money_columns
from bondoffice.reports.common.states import account_tag
from bondoffice.reports.payments.register import signatures_of

_ALIKE: dict[Likeness, str] = {
    "inn": N_("same INN"),
    "document": N_("same document"),
    "name": N_("same name"),
    "account": N_("same account"),
}
Facts = list[tuple[str, str]]


class HolderPayment(NamedTuple):
    issue: Issue
    payment: Payment
    obligation_id: int
    account: Account
    bonds: int
    income: Decimal
    paid_on: Mapping[date, Decimal]
    paid_to: Sequence[str]  # accounts
    story: Sequence[str]
    taxed: Sequence[Line]
    settlements: Sequence[OtherSettlement]


class AccountEntry(NamedTuple):
    """An account that a list gave, or that a decision put in place of `listed`."""

    payee: Payee
    day: date | None
    user: str
    listed: str | None = None
    only_for: str = ""


class Holding(NamedTuple):
    issue: Issue
    as_of: date
    bonds: int


class HolderCard(NamedTuple):
    id: int
    details: Mapping[HolderRef, Holder]
    latest: HolderRef
    payee: Payee  # where the next payment on those details would go
    particulars: Particulars
    statuses: Sequence[tuple[date, TaxStatus]]
    accounts: Sequence[AccountEntry]
    holdings: Sequence[Holding]
    payments: Sequence[HolderPayment]
    openings: Sequence[Opening]
    years: Mapping[int, YearToDate]
    tax_years: Mapping[int, TaxYear]
    hold: str = ""

    @property
    def holder(self) -> Holder:
        line = self.details[self.latest]
        return line._replace(inn=line.inn or max(other.inn for other in self.details.values()))

    @property
    def unpaid(self) -> Decimal:
        return total(item.account.unpaid for item in self.payments)

    @property
    def overpaid(self) -> Decimal:
        return total(item.account.overpaid for item in self.payments)

    def tax_gap(self, year: int) -> Decimal:
        return self.tax_years[year].difference if year in self.tax_years else ZERO


def likeness_text(alike: Iterable[Likeness]) -> str:
    return ", ".join(_(_ALIKE[name]) for name in alike)


def details_text(line: Holder) -> str:
    """Enough of a line to tell it from another."""
    born = birth_date_text(line.birth_date)
    status = line.tax_status and _(TAX_STATUSES[line.tax_status])
    parts = line.name, line.inn and f"{_('INN')} {line.inn}", born, line.document, line.account, line.depo_account
    return " · ".join(filter(None, (*parts, line.address, status)))


class HolderSums(NamedTuple):
    """By holder, with money in kopecks."""

    bonds: Mapping[int, int]
    paid: Mapping[int, int]
    unsettled: Mapping[int, tuple[int, int]]  # owed, and overpaid


def directory_report(
    everyone: Sequence[tuple[int, str, str, str, str]], holds: Mapping[int, str], sums: HolderSums
) -> Report:
    is_overpaid = any(over for _owed, over in sums.unsettled.values())
    columns = (
        Column(_("Holder")),
        Column(_("INN"), "id"),
        Column(_("Tax status")),
        Column(_("Bank accounts")),
        Column(_("Hold"), media=EVERYWHERE if holds else ()),
        Column(_("Bonds"), "count", total=True),
        Column(_("Paid, ₽"), "money", total=True),
        Column(_("Owed, ₽"), "money", total=True),
        Column(_("Overpaid, ₽"), "money", total=True, media=EVERYWHERE if is_overpaid else ()),
    )
    money = cache(from_kopecks)
    statuses: dict[str, str] = {status: _(title) for status, title in TAX_STATUSES.items()}
    rows: list[Row] = [
        (
            name,
            inn,
            statuses.get(status, ""),
            ", ".join(dict.fromkeys(filter(None, accounts.split(",")))),
            holds.get(key, ""),
            sums.bonds.get(key),
            money(sums.paid.get(key, 0)),
            *map(money, sums.unsettled.get(key, (0, 0))),
        )
        for key, name, inn, status, accounts in everyone
    ]
    note = _(
        "Bonds are by the latest list of each issue in circulation. Sums are of approved registers, after tax; "
        "what is with the bank is still owed, and so is tax withheld in excess."
    )
    return Report(_("Holders"), columns, rows, keys=[row[0] for row in everyone], notes=[note])


def _document(who: Particulars) -> str:
    return ", ".join(filter(None, (who.document_kind and _(DOCUMENT_KINDS[who.document_kind]), who.document)))


def _identity(card: HolderCard) -> Facts:
    who, line = card.particulars, card.holder
    others = dict.fromkeys(other.name for other in card.details.values() if other.name != line.name)
    facts = [
        (_("Hold"), card.hold),
        (_("Surname"), who.surname),
        (_("First name"), who.first_name),
        (_("Patronymic"), who.patronymic),
        (_("Date of birth"), birth_date_text(who.birth_date)),
        (_("Citizenship"), who.citizenship),
        (_("Identity document"), _document(who)),
        (_("INN"), line.inn or who.inn),
        (_("KPP"), line.kpp),
        (_("Address"), line.address),
        (_("Depo account"), line.depo_account),
        (_("Also listed as"), "; ".join(others)),
    ]
    return [fact for fact in facts if fact[1]]


def _account_text(entry: AccountEntry) -> str:
    source = _("from a list")
    if entry.only_for:
        source = _("only for {payment}", payment=entry.only_for)
    elif entry.listed is not None:
        source = _("from now on, in place of {account}", account=entry.listed or "—")
    bank = entry.payee.bank or entry.payee.bic
    return f"{entry.payee.account}\n" + "; ".join(filter(None, (bank, source, entry.user)))


def _tax(card: HolderCard) -> Facts:
    facts = [
        (_("From {day}", day=wording.day(day)), _(TAX_STATUSES[status])) for day, status in reversed(card.statuses)
    ]
    for item in card.openings:
        text = _("Before this book: income {income}, tax {tax}")
        facts.append((str(item.year), text.format(income=wording.roubles(item.income), tax=wording.roubles(item.tax))))
    return facts


def card_sections(card: HolderCard) -> dict[str, Facts]:
    holdings = [
        (wording.day(item.as_of), f"{item.issue.terms.short_name}: {wording.count(item.bonds)}")
        for item in card.holdings
    ]
    accounts = [(wording.day(item.day) if item.day else "—", _account_text(item)) for item in reversed(card.accounts)]
    if len(accounts) > 1 and card.payee.account:
        accounts.insert(0, (_("Pay to"), card.payee.account))
    return {
        _("Particulars"): _identity(card),
        _("Bank accounts"): accounts,
        _("Bonds held"): holdings,
        _("Tax status"): _tax(card),
    }


def _outside(item: HolderPayment, first: date, last: date) -> dict[date, Decimal]:
    return {day: amount for day, amount in item.paid_on.items() if not first <= day <= last}


def _paid_on_other_days(payments: Sequence[HolderPayment], first: date, last: date) -> list[str]:
    text = _("{payment}: {amount} was paid on {day}, outside these dates, and is not in the sum paid.")
    return [
        text.format(payment=item.issue.mention(item.payment), amount=wording.roubles(amount), day=wording.day(day))
        for item in payments
        for day, amount in _outside(item, first, last).items()
    ]


def _per_bond(item: HolderPayment) -> Decimal | None:
    """As the holder was credited, which a later change of the terms does not alter."""
    each = rounded(Fraction(item.income) / item.bonds) if item.bonds else ZERO
    return each if each and each * item.bonds == item.income else None


def _payments(
    title: str, payments: Sequence[HolderPayment], facts: Facts, dates: tuple[date, date] | None = None
) -> Report:
    """With `dates` it is for the holder, who is not told how a payment stands in our office."""
    repaid = any(item.account.due != item.income for item in payments)
    columns = (
        Column(_("Due by"), "date"),
        Column(_("Payment")),
        Column(_("Bonds"), "count", media=OFF_SCREEN),
        Column(_("Coupon per bond, ₽"), "money", media=OFF_SCREEN),
        *money_columns(_("Coupon, ₽")),
        Column(_("Principal, ₽"), "money", total=True, media=EVERYWHERE if repaid else ()),
        *money_columns(_("Tax, ₽"), _("Paid, ₽")),
        Column(_("Paid on")),
        Column(_("To account"), media=OFF_SCREEN),
        Column(_("Status"), "id", media=() if dates else EVERYWHERE),
    )
    rows: list[Row] = []
    for item in payments:
        issue, payment, _obligation, account, bonds, income, paid_on, accounts, *_rest = item
        outside = _outside(item, *dates) if dates else {}
        days = [day for day in paid_on if day not in outside]
        about = payment.payment_date, f"{payment.title}, {issue.terms.short_name}", bonds, _per_bond(item)
        sums = income, account.due - income, account.tax, account.paid + account.written_off - total(outside.values())
        rows.append((*about, *sums, ", ".join(map(wording.day, days)), ", ".join(accounts), account_tag(account)))
    return Report(title, columns, rows, facts, keys=[item.obligation_id for item in payments])


def _issue_named(terms: Terms) -> str:
    numbers = ("ISIN", terms.isin), (_("registration number"), terms.registration_number)
    return ", ".join([terms.name, *(f"{kind} {number}" for kind, number in numbers if number)])


def _debts(payments: Sequence[HolderPayment]) -> list[str]:
    sums = (
        (_("Still to be paid to the holder: {amount}."), total(item.account.unpaid for item in payments)),
        (_("Paid to the holder in excess: {amount}."), total(item.account.overpaid for item in payments)),
        (_("Paid in excess, and not asked back: {amount}."), total(item.account.written_off for item in payments)),
    )
    return [text.format(amount=wording.roubles(amount)) for text, amount in sums if amount]


def _refunds_and_set_offs(payments: Sequence[HolderPayment]) -> list[str]:
    """Why a sum shown as paid is not the one that the holder's bank shows."""
    notes = []
    for item in payments:
        for settlement in item.settlements:
            if settlement.kind == "refund":
                text = _("{payment}: the sum paid is shown less {amount}, which the holder refunded on {day}.")
            elif settlement.kind != "set-off":
                continue
            elif settlement.amount < 0:
                text = _("{payment}: the sum paid is shown less {amount}, set off against another payment on {day}.")
            else:
                text = _("{payment}: the sum paid includes an earlier overpayment of {amount}, set off on {day}.")
            amount, day = wording.roubles(abs(settlement.amount)), wording.day(settlement.day)
            notes.append(text.format(payment=item.issue.mention(item.payment), amount=amount, day=day))
    return notes


def tax_story(item: HolderPayment) -> list[str]:
    story = [_("By the figures when it was approved. {working}", working=explain_tax(line)) for line in item.taxed[:1]]
    if len(item.taxed) > 1:
        sums = {"income": item.income, "tax": item.account.tax, "change": item.account.tax - item.taxed[0].tax}
        now = _("With its further lines: income {income}, tax {tax} (a change of {change}).")
        story.append(now.format(**{name: wording.roubles(amount) for name, amount in sums.items()}))
    return story


def _tax_rates(card: HolderCard, payments: Sequence[HolderPayment]) -> list[str]:
    """A person's is that of their status for the year, whatever a list said."""
    of_year = {lot.obligation_id: y.rule for y in card.tax_years.values() for lot in y.lots if y.rule.rate}
    standing = {p.obligation_id: [line for line in p.taxed if line.holder.quantity] for p in payments if p.account.tax}
    rules = {
        of_year.get(key, own[-1].rule): own[-1].holder.tax_status in PEOPLE for key, own in standing.items() if own
    }
    on_the_year = _("Tax is {rate}. It is worked out on the year's income so far, less what was withheld before.")
    flat = _("Tax is {rate} of the coupon.")
    return [(on_the_year if rules[rule] else flat).format(rate=rule_text(rule)) for rule in rules if rule]


def tax_gap_text(year: int, gap: Decimal) -> str:
    short = _("Tax calculated for {year} and not yet withheld: {amount}.")
    over = _("Tax withheld in excess in {year}, and due to the holder: {amount}.")
    return (short if gap > 0 else over).format(year=year, amount=wording.roubles(abs(gap)))


def _tax_gaps(card: HolderCard, payments: Sequence[HolderPayment]) -> list[str]:
    years = sorted({day.year for item in payments for day in (item.payment.payment_date, *item.paid_on)})
    return [tax_gap_text(year, gap) for year in years if (gap := card.tax_gap(year))]


def card_report(card: HolderCard) -> Report:
    facts = [(_("Holder"), card.holder.name)]
    for place, (section, lines) in enumerate(card_sections(card).items()):
        facts += [(f"{section}: {name}" if place else name, text.replace("\n", "; ")) for name, text in lines]
    report = _payments(_("Holder's card"), card.payments[::-1], facts)
    notes = [*_tax_gaps(card, card.payments), *_refunds_and_set_offs(card.payments), *_debts(card.payments)]
    return replace(report, notes=notes, subject=card.holder.name)


def statement_report(card: HolderCard, ours: Profile, number: str, today: date, first: date, last: date) -> Report:
    """Of the payments due or paid on these dates. Russian whatever the window speaks."""
    with in_language("ru"):
        holder = card.holder
        payments = [p for p in card.payments if any(first <= d <= last for d in (p.payment.payment_date, *p.paid_on))]
        address = ours.address or f"{_('Address')}: {'_' * 60}"
        facts = [(_("Issued by"), f"{ours.name}, {_('INN')} {ours.inn}\n{address}"), (_("Holder"), holder.name)]
        named = (_("Holder's INN"), holder.inn), (_("Identity document"), _document(card.particulars))
        facts += [fact for fact in (*named, (_("Address"), holder.address)) if fact[1]]
        facts.append((_("Dates"), wording.span(first, last)))
        facts += [(_("Issue"), name) for name in dict.fromkeys(_issue_named(item.issue.terms) for item in payments)]
        title = _("Statement of payments No. {number} of {day}", number=number, day=wording.day(today))
        report = _payments(title, payments, facts, (first, last))
        paid = next(column for column in report.columns if column.title == _("Paid, ₽"))
        signatures = signatures_of(ours)[:1]
        notes = [
            *_tax_rates(card, payments),
            *_tax_gaps(card, payments),
            *_paid_on_other_days(payments, first, last),
            *_refunds_and_set_offs(payments),
            *_debts(payments),
        ]
        return replace(
            report, notes=notes, in_words=paid, signatures=signatures, sealed=True, subject=holder.name, language="ru"
        )
