"""The journal as the accountant's reports: turnover, a card, postings, payments made, and debts on a day."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple, Protocol

from bondoffice.core.accounts.postings import ACCOUNTS, ENTRY_KINDS, AccountName, Entry, Whose
from bondoffice.core.accounts.turnover import Slice, Turnover
from bondoffice.core.common import wording
from bondoffice.core.tax.rates import TAXES
from bondoffice.i18n import N_, _
from bondoffice.reports.common.model import (
    EVERYWHERE,
    Column,
    Report,
    Row,
    Tag,
    money_column,
    running_balance,
)

_DEBTS: dict[AccountName, tuple[str, str]] = {
    "holders": (N_("Not paid"), N_("Overpaid")),
    "tax": (N_("Tax to pay"), N_("Tax paid in excess")),
    "tax-to-recover": (N_("Tax to recover"), N_("Tax to recover")),
    "issuers": (N_("The issuer's money"), N_("Not funded")),
    "": (N_("No register"), N_("No register")),
}


class Names(Protocol):
    def issue(self, whose: Whose) -> str: ...

    def payment(self, whose: Whose) -> str: ...

    def code(self, account: AccountName, entry: Entry) -> str: ...


class Line(NamedTuple):
    """A posting, or a day's sum of them, with whom it was and the number of its order or statement line."""

    entry: Entry
    amount: Decimal
    party: str = ""
    number: int | str | None = None
    holder_id: int = 0
    fact_id: int = 0


class DebtLine(NamedTuple):
    """What we owe; negative if it is owed to us. With no account, it fell due and no register has posted it."""

    account: AccountName
    whose: Whose
    since: date
    amount: Decimal
    holder_id: int = 0
    party: str = ""


def entry_text(entry: Entry, names: Names) -> str:
    text = _(ENTRY_KINDS[entry.kind])
    if payment := names.payment(entry.whose):
        text = f"{payment}: {text[0].lower()}{text[1:]}"
    if entry.belongs_to:
        text = _("{entry} (for {day}, which is closed)", entry=text, day=wording.day(entry.belongs_to))
    return f"{text} ({_('estimate')})" if entry.estimate else text


def _sides(balance: Decimal) -> tuple[Decimal | None, Decimal | None]:
    return balance if balance > 0 else None, -balance if balance < 0 else None


def turnover_report(heading: str, rows: Sequence[tuple[Slice, str, Turnover]]) -> Report:
    columns = (
        Column(heading, name="heading"),
        money_column(_("Opening, Dr"), "opening_dr"),
        money_column(_("Opening, Cr"), "opening_cr"),
        money_column(_("Debit"), "debit"),
        money_column(_("Credit"), "credit"),
        money_column(_("Closing, Dr"), "closing_dr", "MAX(ROUND({opening_dr}-{opening_cr}+{debit}-{credit},2),0)"),
        money_column(_("Closing, Cr"), "closing_cr", "MAX(ROUND({opening_cr}-{opening_dr}+{credit}-{debit},2),0)"),
    )
    cells = [
        (name, *_sides(own.opening), own.debit or None, own.credit or None, *_sides(own.closing))
        for _part, name, own in rows
    ]
    return Report(_("Turnover sheet"), columns, cells, keys=[row[0] for row in rows], name="turnover")


def _party_columns(lines: Sequence[Line]) -> list[Column]:
    parties, numbers = (any(getattr(line, name) for line in lines) for name in ("party", "number"))
    return [
        Column(_("With whom"), media=EVERYWHERE if parties else ()),
        Column(_("No."), "number", media=EVERYWHERE if numbers else ()),
    ]


def card_report(
    account: AccountName, opening: Decimal, lines: Sequence[Line], keys: Sequence[Any], names: Names
) -> Report:
    columns = [Column(_("Date"), "date"), Column(_("Issue")), Column(_("Entry")), Column(_("Against"), "id")]
    columns += [
        money_column(_("Debit"), "debit"),
        money_column(_("Credit"), "credit"),
        running_balance(_("Balance, Dr − Cr"), "{debit}-{credit}"),
    ]
    rows: list[Row] = [(None, "", _("Opening balance"), "", None, None, opening)]
    for entry, amount, *_rest in lines:
        opening += amount * entry.sign(account)
        is_debit = entry.debit == account
        against = (entry.credit if is_debit else entry.debit) or account
        about = entry.day, names.issue(entry.whose), entry_text(entry, names)
        sums = (amount, None) if is_debit else (None, amount)
        rows.append((*about, names.code(against, entry) or _(ACCOUNTS[against]), *sums, opening))
    return Report(_("Account card"), columns, rows, keys=[None, *keys])


def postings_report(lines: Sequence[Line], keys: Sequence[Any], names: Names) -> Report:
    columns = [Column(_("Date"), "date"), Column(_("Issue")), Column(_("Entry")), *_party_columns(lines)]
    columns += [
        Column(_("Debit"), "id", name="debit"),
        Column(_("Credit"), "id", name="credit"),
        money_column(_("Amount, ₽"), "amount"),
    ]

    def described(entry: Entry) -> tuple[Row, Row]:
        sides = (side or "holders" for side in (entry.debit, entry.credit))
        codes = tuple(names.code(side, entry) or _(ACCOUNTS[side]) for side in sides)
        return (entry.day, names.issue(entry.whose), entry_text(entry, names)), codes

    known = {entry: described(entry) for entry in {line.entry for line in lines}}
    rows = [(*known[i.entry][0], i.party, i.number, *known[i.entry][1], i.amount) for i in lines]
    return Report(_("Postings"), columns, rows, keys=keys, name="postings")


def paid_report(lines: Sequence[Line], names: Names) -> Report:
    columns = [Column(_("Date"), "date"), Column(_("Order"), "number"), Column(_("Issue")), Column(_("Payment"))]
    columns += [Column(_("Payee")), money_column(_("Amount, ₽"), "amount"), Column(_("Note"))]

    def described(entry: Entry) -> tuple[str, str, str, str]:
        notes = [] if entry.kind in ("paid", "tax-paid") else [_(ENTRY_KINDS[entry.kind])]
        notes += [_("for {day}", day=wording.day(entry.belongs_to))] if entry.belongs_to else []
        tax = _(TAXES[entry.tax_kind]) if entry.tax_kind else ""
        return names.issue(entry.whose), names.payment(entry.whose), tax, ", ".join(notes)

    known, rows = {entry: described(entry) for entry in {line.entry for line in lines}}, []
    for entry, amount, party, number, *_rest in lines:
        issue, payment, tax, note = known[entry]
        rows.append(
            (entry.day, number, issue, payment, tax or party, -amount if entry.debit == "bank" else amount, note)
        )
    return Report(_("Payments made"), columns, rows, keys=lines, name="paid")


def debts_report(debts: Sequence[DebtLine], day: date, names: Names) -> Report:
    columns = [Column(_("Since"), "date"), Column(_("Age, days"), "count"), Column(_("Issue")), Column(_("Payment"))]
    columns += [
        Column(_("With whom")),
        money_column(_("We owe, ₽"), "we_owe"),
        money_column(_("Owed to us, ₽"), "owed_to_us"),
    ]
    columns.append(Column(_("Status"), "id", name="status"))
    rows = [
        (
            *(debt.since, (day - debt.since).days, names.issue(debt.whose), names.payment(debt.whose), debt.party),
            *_sides(debt.amount),
            Tag(_(_DEBTS[debt.account][debt.amount < 0]), "warn" if debt.amount < 0 or not debt.account else "plain"),
        )
        for debt in debts
    ]
    unpaid = {debt.whose for debt in debts if debt.account == "holders" and debt.amount > 0}
    waits = any(debt.account == "tax" and debt.amount > 0 and debt.whose in unpaid for debt in debts)
    notes = [_("Tax is posted with its register. Tax on money that is not yet paid falls due only once it is.")] * waits
    return Report(_("Debts on a day"), columns, rows, [(_("As of"), wording.day(day))], notes, keys=debts, name="debts")
