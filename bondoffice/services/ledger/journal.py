"""Reading the journal. Every figure of the past is a sum of what these give."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import partial

from bondoffice.core.accounts.agreement import Statements, by_account
from bondoffice.core.accounts.of_debt import debt_postings
from bondoffice.core.accounts.postings import Entry, Posted, Posting, Source
from bondoffice.core.common.money import total
from bondoffice.core.ledger.deal_money import DealDay
from bondoffice.core.ledger.facts import StatementSpan
from bondoffice.core.life.deals import deals_of
from bondoffice.core.life.issue import Issue
from bondoffice.core.market.workdays import DAY
from bondoffice.core.parties.own_details import Profile
from bondoffice.progress import tracked
from bondoffice.services.book.desk import Desk, reads_book
from bondoffice.services.book.settings import settings
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.past import settled_before
from bondoffice.store.holders.holders import ids_of_details
from bondoffice.store.ledger import bank_lines, journal


def closed_through(desk: Desk) -> date | None:
    return desk.memo("closed-through", lambda: journal.closed_through(desk.book))


def kept(desk: Desk) -> list[Posted]:
    """All but an issuer's own debt and the opening balances, which it has only as far as they are closed."""
    return desk.memo("journal", lambda: journal.entries(desk.book))


def of_payment(desk: Desk, issue_id: int, key: str) -> list[Posted]:
    def by_payment() -> dict[tuple[int, str], list[Posted]]:
        found = defaultdict(list)
        for item in (item for item in kept(desk) if item.source.kind == "payment"):
            found[item.entry.whose.issue_id, item.entry.whose.payment].append(item)
        return found

    return desk.memo("journal-by-payment", by_payment).get((issue_id, key), [])


def last_paid(desk: Desk, issue_id: int, key: str) -> date | None:
    sums: dict[date, list[Posted]] = defaultdict(list)
    for item in (item for item in of_payment(desk, issue_id, key) if item.entry.kind in ("paid", "without-order")):
        sums[item.entry.own_day].append(item)
    return max((day for day, own in sums.items() if total(item.amount for item in own)), default=None)


def postings(desk: Desk, posted: Iterable[Posted], holder_id: int | None = None) -> list[Posting]:
    return list(journal.postings_in(desk.book, posted, ids_of_details(desk.book, [holder_id]) if holder_id else None))


def main_account(desk: Desk) -> str:
    """Money that was marked by hand with no account is taken to have moved on this one."""
    return next((item.account for item in settings(desk, Profile).accounts), "")


def statements(desk: Desk) -> list[Statements]:
    def load() -> list[Statements]:
        spans = bank_lines.spans(desk.book)
        return by_account(spans, journal.seen_by_bank(desk.book), main_account(desk)) if spans else []

    return desk.memo("statements-by-account", load)


def _deals_outside(desk: Desk, issue: Issue) -> frozenset[date]:
    """The settled past's coupons never left `bank`, so the money raised then stays out too, unless a line shows it."""
    shown = desk.memo("deals-shown", lambda: set(map(DealDay.of, bank_lines.of_deals(desk.book))))
    days = (deal.day for deal in deals_of(issue))
    return frozenset(d for d in days if d < settled_before(desk, issue.id) and DealDay(issue.id, d) not in shown)


def _of_debt(desk: Desk, issue: Issue, last: date, outside: frozenset[date]) -> list[Posting]:
    spans = desk.memo("spans", lambda: bank_lines.spans(desk.book))
    standings, registers = ledger.standings_of(desk, issue), ledger.registers_of(desk, issue.id)
    if (settled := settled_before(desk, issue.id)) > date.min:  # its late money is in the opening balance too
        spans = [*spans, StatementSpan("", date.min, settled - DAY)]
    return debt_postings(issue, standings, registers, spans, last, outside)


def _openings(desk: Desk, posted: Sequence[Posted]) -> Iterator[Posting]:
    """The first balance that the bank gave, less whatever was posted before it."""
    for own in statements(desk):
        if own.opening:
            day, balance = own.opening
            before = (item for item in on_account(desk, posted, own.account) if item.entry.own_day <= day)
            rest = balance - total(item.amount * item.entry.sign("bank") for item in before)
            entry = Entry(day, "opening", "bank", "other", our_account=own.account)
            yield Posting(entry._replace(debit="other", credit="bank") if rest < 0 else entry, abs(rest))


def on_account(desk: Desk, posted: Iterable[Posted], account: str) -> list[Posted]:
    main = main_account(desk)
    return [item for item in posted if item.entry.sign("bank") and (item.entry.our_account or main) == account]


def _unkept(desk: Desk, source: Source, right: Iterable[Posting]) -> list[Posted]:
    found = journal.to_post(desk.book, source, right)
    return [Posted(entry, total(lines.values()), source) for entry, lines in found.items()]


def _debt_through(desk: Desk, issue: Issue, through: date) -> list[Posted]:
    outside = _deals_outside(desk, issue)
    right = desk.memo(("debt", through, outside), partial(_of_debt, desk, issue, through, outside), issue.id)
    return _unkept(desk, Source("debt", issue.id), right)


def _year_end(desk: Desk, last: date) -> date:
    """Few different answers, so that each is worked out once."""
    return date(max(last, desk.today).year, 12, 31)


@reads_book
def entries(desk: Desk, last: date) -> list[Posted]:
    """The whole journal through that day. Some later entries may come with it."""

    def load(through: date) -> list[Posted]:
        own = {issue.id: issue for issue in desk.issues() if issue.terms.role == "issuer"}
        ids = sorted({*own, *(item.source.id for item in kept(desk) if item.source.kind == "debt")})
        found = list(kept(desk))
        for key in tracked(ids, len(ids), 10):
            found += _debt_through(desk, own[key], through) if key in own else _unkept(desk, Source("debt", key), ())
        others = [item for item in found if item.source.kind != "opening"]
        return found + _unkept(desk, Source("opening"), _openings(desk, others))

    through = _year_end(desk, last)
    return desk.memo(("entries", through), partial(load, through))
