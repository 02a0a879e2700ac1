"""Everything the book knows of one holder, and the statement that we send them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from bondoffice.core.accounts.postings import HOLDERS_MONEY
from bondoffice.core.common.money import ZERO, to_kopecks, total
from bondoffice.core.common.problems import needs_setting, refusal
from bondoffice.core.ledger.accounts import excess_tax
from bondoffice.core.ledger.facts import Entitlement, payee_for
from bondoffice.core.ledger.orders import progress_of
from bondoffice.core.parties.holders import Holder, HolderRef, TaxStatus
from bondoffice.core.parties.own_details import Profile
from bondoffice.core.parties.particulars import particulars_of
from bondoffice.core.tax.rates import Opening, YearToDate
from bondoffice.i18n import N_, _, in_language
from bondoffice.reports.common.model import Report
from bondoffice.reports.holders.holder_card import (
    AccountEntry,
    HolderCard,
    HolderPayment,
    HolderSums,
    Holding,
    directory_report,
    statement_report,
)
from bondoffice.reports.payments.settlements import account_story
from bondoffice.services.book.desk import Desk, reads_book
from bondoffice.services.book.settings import settings
from bondoffice.services.holders.holder_identity import details_of
from bondoffice.services.ledger import holds, journal, ledger
from bondoffice.services.ledger.coverage import Query, paid_without_list
from bondoffice.services.ledger.holder_lists import lists_of
from bondoffice.services.ledger.tax_differences import open_differences
from bondoffice.store.holders import holder_accounts, holder_records, holder_sums
from bondoffice.store.ledger import ledger as stored

_LAST_NUMBER = "holder-statement"
Dated = tuple[date, HolderRef]


def _sums(desk: Desk) -> HolderSums:
    live = (issue for issue in desk.issues() if issue.schedule.is_open_ended or issue.schedule.maturity >= desk.today)
    latest = (max(lists).set_id for issue in live if (lists := lists_of(desk, issue.id)))
    unsettled = (
        ledger.obligation_ids(desk, issue.id)[item.payment.key]
        for issue, item in ledger.recorded_standings(desk)
        if item.record.summary.unpaid or item.record.summary.overpaid
    )
    book = desk.book
    balances = holder_sums.unsettled(book, unsettled)
    for item in (item for item in open_differences(desk) if item.amount < 0):
        owed, overpaid = balances.get(item.holder_id, (0, 0))
        balances[item.holder_id] = owed - to_kopecks(item.amount), overpaid
    return HolderSums(holder_sums.bonds(book, latest), holder_sums.paid(book), balances)


@reads_book
def directory(desk: Desk) -> Report:
    everyone = desk.memo("everyone", lambda: holder_records.everyone(desk.book))
    now = (item for item in desk.taxpayers.mended.items() if item[0].year == desk.today.year)
    if mended := {(key.holder_id, str(key.status)): new for key, new in now}:
        everyone = [(key, name, inn, mended.get((key, was), was), rest) for key, name, inn, was, rest in everyone]
    return directory_report(everyone, holds.held(desk), desk.memo("holder-sums", lambda: _sums(desk)))


def _paid_by_day(desk: Desk, issue_id: int, key: str, holder_id: int) -> dict[date, Decimal]:
    """What the holder gave back comes off the latest sums. What was written off, they kept."""
    money = (item for item in journal.of_payment(desk, issue_id, key) if item.entry.kind in HOLDERS_MONEY)
    moves = [(p.entry.own_day, p.amount * p.entry.sign("holders")) for p in journal.postings(desk, money, holder_id)]
    sums: dict[date, Decimal] = defaultdict(lambda: ZERO)
    for day, amount in sorted(moves):
        sums[day] += amount
    back = ZERO
    for day in reversed(sums):
        sums[day], back = max(sums[day] - back, ZERO), max(back - sums[day], ZERO)
    return {day: amount for day, amount in sums.items() if amount}


def _payments(desk: Desk, holder_id: int) -> Iterator[tuple[HolderPayment, list[Entitlement]]]:
    for obligation_id in stored.obligations_of(desk.book, holder_id):
        issue, payment = ledger.payment_of(desk, obligation_id)
        found = ledger.ledger_of_holder(desk, obligation_id, holder_id)
        account = found.account_of(holder_id)
        if account is None or not (account.due or account.paid or account.with_bank or account.voided):
            continue
        lines = [item for item in found.facts.entitlements if item.ref.holder_id == holder_id]
        # A later register's lines for the same details say what is held in all.
        by_register: dict[HolderRef, dict[int, int]] = defaultdict(lambda: defaultdict(int))
        for item in lines:
            by_register[item.ref][item.register_id] += item.line.holder.quantity
        bonds = sum(held[max(held)] for held in by_register.values())
        story = account_story(found.facts, account, excess_tax(found.facts, [account]).get(holder_id))
        income = total(item.line.income for item in lines)
        taxed = [item.line for item in lines if item.line.rule]
        settlements = [item for item in found.facts.settlements if item.ref.holder_id == holder_id]
        about = issue, payment, obligation_id, account
        paid_on = _paid_by_day(desk, issue.id, payment.key, holder_id)
        paid = (order for order in found.facts.orders if order.pays(holder_id) and progress_of(order).paid)
        paid_to = sorted({order.payee.account for order in paid} - {""})
        yield HolderPayment(*about, bonds, income, paid_on, paid_to, story, taxed, settlements), lines


def _holdings(desk: Desk, holder_id: int) -> tuple[list[Holding], list[Dated]]:
    """By each issue's latest list."""
    latest = [(issue, max(lists)) for issue in desk.issues() if (lists := lists_of(desk, issue.id))]
    lines = holder_records.held_in(desk.book, holder_id, (listed.set_id for _issue, listed in latest))
    holdings, seen = [], []
    for issue, listed in latest:
        if own := [(key, bonds) for set_id, key, bonds in lines if set_id == listed.set_id]:
            holdings.append(Holding(issue, listed.as_of, sum(bonds for _key, bonds in own)))
            seen += [(listed.as_of, HolderRef(holder_id, key)) for key, _bonds in own]
    return holdings, seen


def _statuses(seen: Sequence[Dated], details: Mapping[HolderRef, Holder]) -> list[tuple[date, TaxStatus]]:
    found: list[tuple[date, TaxStatus]] = []
    for day, status in dict.fromkeys((day, details[ref].tax_status) for day, ref in seen):
        if status and not (found and found[-1][1] == status):
            found.append((day, status))
    return found


def _accounts(desk: Desk, holder_id: int, details: Mapping[HolderRef, Holder]) -> list[AccountEntry]:
    stamps, listed = holder_records.first_listed(desk.book, holder_id), {}
    for ref, line in reversed(list(details.items())):
        if line.account:
            listed[line.account, line.bic] = stamps.get(ref.details_id), line.recipient, None, None
    decided = [(i.stamp, i.payee, i.listed, i.obligation_id) for i in holder_accounts.decisions(desk.book, [holder_id])]
    entries = sorted([*reversed(listed.values()), *decided], key=lambda item: item[0].entry if item[0] else 0)
    return [
        AccountEntry(
            payee,
            stamp.at.date() if stamp else None,
            stamp.user if stamp else "",
            instead_of,
            ledger.titles_of(desk, [only_for])[only_for] if only_for else "",
        )
        for stamp, payee, instead_of, only_for in entries
    ]


def _incomes(
    desk: Desk, holder_id: int, openings: Sequence[Opening], paid: Sequence[tuple[HolderPayment, Sequence[Entitlement]]]
) -> dict[int, YearToDate]:
    """By year, with what is approved and not yet sent. Income that we do not tax has no lots."""
    lots = [lot.as_of(desk.today) for lot in ledger.tax_lots(desk).of_holders([holder_id])]
    taxed = {lot.obligation_id for lot in lots}
    sums = [(i.year, i.income, i.tax) for i in openings] + [(i.year, i.income, i.tax) for i in lots]
    sums += [(e.year, e.line.income, ZERO) for item, lines in paid if item.obligation_id not in taxed for e in lines]
    found: dict[int, YearToDate] = {}
    for year, income, tax in sorted(sums):
        before = found.get(year, YearToDate())
        found[year] = YearToDate(before.income + income, before.tax + tax)
    return found


@reads_book
def holder_card(desk: Desk, holder_id: int) -> HolderCard:
    details, openings = details_of(desk, holder_id), holder_records.openings_of(desk.book, holder_id)
    paid = sorted(_payments(desk, holder_id), key=lambda item: (item[0].payment.payment_date, item[0].obligation_id))
    holdings, seen = _holdings(desk, holder_id)
    seen += [(item.payment.record_date, item.account.ref) for item, _lines in paid]
    seen.sort()
    latest = seen[-1][1] if seen else max(details)
    return HolderCard(
        holder_id,
        details,
        latest,
        payee_for(holder_id, details[latest], stored.new_accounts(desk.book, None)),
        particulars_of(list(details.values()), holder_records.particulars_of(desk.book, holder_id)),
        _statuses(seen, details),
        _accounts(desk, holder_id, details),
        holdings,
        [item for item, _lines in paid],
        openings,
        _incomes(desk, holder_id, openings, paid),
        {year: own for (_key, year), own in ledger.tax_years_of(desk, [holder_id]).items()},
        holds.held(desk).get(holder_id, ""),
    )


def next_statement_number(desk: Desk) -> int:
    return int(desk.setting(_LAST_NUMBER, 0)) + 1


def issue_statement(desk: Desk, holder_id: int, number: str, first: date, last: date) -> Report:
    """The history keeps its number. A book that can only be read still gives the statement."""
    ours, card = settings(desk, Profile), holder_card(desk, holder_id)
    if not (ours.name and ours.inn):
        raise needs_setting(_("The statement needs our name and INN. Enter them under Reference."), "profile/name")
    report = statement_report(card, ours, number, desk.today, first, last)
    if not report.rows:
        raise refusal(_("The holder has no payments on these dates. Choose others."), "first")
    with in_language("ru"):
        ids = sorted({item.issue.id for item in card.payments})
        if names := [name for issue_id in ids for name in paid_without_list(desk, Query(first, last, issue_id))]:
            report = replace(report, facts=[*report.facts, (_("Not included"), "; ".join(names))])
    if not desk.book.read_only:
        with (
            desk.changing(),
            desk.action(N_("Made statement {number} for {name}"), number=number, name=card.holder.name),
        ):
            if number.isdecimal() and int(number[:9]) >= next_statement_number(desk):
                desk.book.put_setting(_LAST_NUMBER, int(number[:9]))
    return report
