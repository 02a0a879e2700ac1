"""Any part of the journal as a report. Each row's key is what it opens into."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal

from bondoffice.core.accounts.postings import Entry, EntryKind
from bondoffice.core.accounts.turnover import DayEntry, Slice, by_day
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.common.wording import natural_key
from bondoffice.i18n import _
from bondoffice.progress import tracked
from bondoffice.reports.accounts import journal as reports
from bondoffice.reports.accounts.journal import Line
from bondoffice.reports.common.model import Report
from bondoffice.services.accounts.debts import debts_on
from bondoffice.services.accounts.names import BookNames
from bondoffice.services.accounts.turnover import by_account, opened, posted_in, postings_in
from bondoffice.services.book.desk import Desk, reads_book
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.cash import is_our_money
from bondoffice.store.holders import holders
from bondoffice.store.ledger import bank_lines, journal

BY_ORDER: tuple[EntryKind, ...] = ("paid", "returned", "tax-paid", "tax-returned", "to-issuer")
_RECORDED: tuple[EntryKind, ...] = ("already-paid", "tax-already-paid")
_PAYMENTS: tuple[EntryKind, ...] = (*BY_ORDER, *_RECORDED, "without-order", "refund")


def _days(desk: Desk, part: Slice) -> list[DayEntry]:
    return by_day(item for item in posted_in(desk, part) if item.entry.day >= part.first)


def _summed(days: Iterable[DayEntry]) -> list[Line]:
    return [Line(item.entry, item.amount) for item in days]


def _orders(desk: Desk, day: DayEntry, holder_id: int | None) -> list[Line]:
    """An order is one line, however many holders it pays, unless only one holder's part is wanted."""
    details = None if holder_id is None else holders.ids_of_details(desk.book, [holder_id]) or {0}
    found = journal.by_order(desk.book, (item.id for item in day.parts), details)
    return [Line(day.entry, amount, payee, number, 0, key) for key, number, payee, amount in found]


def _lines(desk: Desk, day: DayEntry, part: Slice) -> list[Line]:
    if (entry := day.entry).kind in BY_ORDER:
        return _orders(desk, day, part.holder_id)
    postings = postings_in(desk, day.parts, part)
    ids = holders.holder_ids(desk.book, {item.details_id for item in postings})
    sums: dict[tuple[int, int], Decimal] = defaultdict(lambda: ZERO)
    for _entry, amount, details_id, fact_id in postings:
        sums[ids.get(details_id, 0), fact_id] += amount
    if entry.kind == "line":
        lines = (match.line for match in bank_lines.by_ids(desk.book, [fact_id for _holder, fact_id in sums]))
        return [Line(entry, sums[0, i.id], i.party.name, i.number, 0, i.id) for i in lines if sums[0, i.id]]
    names = holders.latest_names(desk.book, set(ids.values()))
    return [Line(entry, sum_, names.get(who, ""), None, who, fact) for (who, fact), sum_ in sums.items() if sum_]


def _named(desk: Desk, days: Sequence[DayEntry], part: Slice) -> list[Line]:
    return [line for day in tracked(days, len(days), 1) for line in _lines(desk, day, part)]


@reads_book
def turnover_sheet(desk: Desk, part: Slice) -> Report:
    names = BookNames(desk)
    rows = [(part._replace(account=key), names.account(key), own) for key, own in by_account(desk, part).items()]
    return reports.turnover_report(_("Account"), rows)


@reads_book
def inside(desk: Desk, part: Slice) -> Report:
    """The next level of an account's turnover or, with none left, its card."""
    if not (found := opened(desk, part)):
        return card(desk, part)
    names, first = BookNames(desk), next(iter(found))
    if first.holder_id != part.holder_id:
        known = holders.latest_names(desk.book, (key.holder_id or 0 for key in found))
        heading, rows = _("Holder"), [(key, known.get(key.holder_id or 0, "—"), own) for key, own in found.items()]
    else:
        heading = _("Issuer") if first.issue_id == part.issue_id else _("Issue")
        heading = _("Our account") if part.account == "bank" else heading
        rows = [(key, names.of_slice(key, part), own) for key, own in found.items()]
    return reports.turnover_report(heading, sorted(rows, key=lambda row: natural_key(row[1])))


@reads_book
def card(desk: Desk, part: Slice) -> Report:
    account, posted = part.account or "", posted_in(desk, part)
    opening = total(item.amount * item.entry.sign(account) for item in posted if item.entry.day < part.first) + ZERO
    days = by_day(item for item in posted if item.entry.day >= part.first)
    return reports.card_report(account, opening, _summed(days), days, BookNames(desk))


@reads_book
def lines_of(desk: Desk, day: DayEntry, part: Slice) -> Report:
    lines = _lines(desk, day, part)
    return reports.postings_report(lines, lines, BookNames(desk))


def _is_coded(entry: Entry, names: BookNames) -> bool:
    return all(names.code(side or "holders", entry) for side in (entry.debit, entry.credit))


def other_business(desk: Desk, part: Slice) -> Decimal:
    """The part of the turnover that the postings leave out."""
    names = BookNames(desk)
    return total(item.amount for item in _days(desk, part) if item.entry.debit and not _is_coded(item.entry, names))


@reads_book
def postings(desk: Desk, part: Slice, *, by_line: bool = False) -> Report:
    """For the accountant's own books, so without other business. A set-off shows once."""
    names = BookNames(desk)
    days = [
        item
        for item in _days(desk, part)
        if item.entry.debit and (item.amount or by_line) and _is_coded(item.entry, names)
    ]
    lines = _named(desk, days, part) if by_line else _summed(days)
    report = reports.postings_report(lines, lines if by_line else days, names)
    return replace(report, notes=[_("The default account codes are unconfirmed: check them under Reference.")])


@reads_book
def payments_made(desk: Desk, part: Slice) -> Report:
    def is_ours(entry: Entry) -> bool:
        if entry.kind not in _RECORDED:
            return True
        issue = desk.issue(entry.whose.issue_id)
        payment = ledger.scheduled(issue, entry.whose.payment)
        return payment is None or is_our_money(issue, payment)

    days = [item for item in _days(desk, part) if item.entry.kind in _PAYMENTS and is_ours(item.entry)]
    lines = _named(desk, [item for item in days if item.entry.kind != "tax-already-paid"], part)
    lines += _summed(item for item in days if item.entry.kind == "tax-already-paid" and item.amount)
    return reports.paid_report(sorted(lines, key=lambda line: line.entry.day), BookNames(desk))


@reads_book
def debts(desk: Desk, part: Slice) -> Report:
    return reports.debts_report(debts_on(desk, part), part.last, BookNames(desk))
