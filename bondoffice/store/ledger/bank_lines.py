"""Statements, their lines, and what each line was matched to."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.accounts.postings import Source
from bondoffice.core.common.money import from_kopecks, to_kopecks
from bondoffice.core.ledger.facts import PaymentOrder, StatementSpan
from bondoffice.core.ledger.purposes import purpose_of
from bondoffice.core.ledger.statements import BankLine, Match
from bondoffice.progress import tracked
from bondoffice.store.book.book import Book
from bondoffice.store.book.sql import AMONG, among
from bondoffice.store.holders import interned
from bondoffice.store.issues import obligations
from bondoffice.store.ledger import funding, journal, orders

_day = date.fromordinal
_ODD, _LOOSE = "l.id IN (SELECT line_id FROM odd_lines)", "coalesce(verdict, 'other') IN ('other', 'set-aside')"


class Link(NamedTuple):
    """The refund that a credit stands for. It `made` that record, or else confirms one made by hand."""

    settlement_id: int | None = None
    made: bool = False


def spans(book: Book) -> list[StatementSpan]:
    """In the order they were last loaded."""
    rows = book.rows(
        "SELECT account, first, last, opening, closing FROM statements WHERE first IS NOT NULL "
        "GROUP BY 1, 2, 3, 4, 5 ORDER BY max(id)"
    )
    return [
        StatementSpan(account, _day(first), _day(last), *(None if i is None else from_kopecks(i) for i in balances))
        for account, first, last, *balances in rows
    ]


def add_statement(book: Book, span: StatementSpan, source: str) -> int:
    first, last = span.first.toordinal(), span.last.toordinal()
    # A mark that these days do not bear out comes into doubt.
    orders.touch(book, orders.marked_within(book, span.first, span.last), bounce=False)
    opening, closing = (None if item is None else to_kopecks(item) for item in (span.opening, span.closing))
    days = {"first": first, "last": last, "opening": opening, "closing": closing}
    return book.insert("statements", account=span.account, source=source, entry=book.entry, **days)


def known(book: Book, first: date, last: date) -> set[tuple[str, int]]:
    """Our account and the fingerprint of each line within the dates."""
    sql = (
        "SELECT account, fingerprint FROM bank_lines JOIN statements s ON s.id = statement_id WHERE day BETWEEN ? AND ?"
    )
    return set(book.rows(sql, first.toordinal(), last.toordinal()))


def add_lines(book: Book, statement_ids: dict[str, int], matches: Sequence[Match]) -> list[Match]:
    """The matches with their lines' ids. A purpose that only repeats its order's is not stored again."""
    first, parties = book.next_id("bank_lines"), interned.payee_ids(book, (match.line.party for match in matches))
    saved = [match._replace(line=match.line._replace(id=key)) for key, match in enumerate(matches, first)]
    book.insert_many(
        "bank_lines",
        "id, statement_id, day, debit, amount, number, party_id, purpose, in_part, fingerprint",
        (
            (
                *(line.id, statement_ids[line.our_account], line.day.toordinal(), line.debit, to_kopecks(line.amount)),
                *(line.number, parties[line.party]),
                None if order and line.purpose == purpose_of(order) else line.purpose,
                *(line.in_part, line.fingerprint),
            )
            for line, _verdict, order, _note in tracked(saved, len(saved))
        ),
    )
    _note_odd(book, (match.line.id for match in saved if match.verdict == "unmatched"))
    _touch_days(book, (match.line for match in saved))
    return saved


def _note_odd(book: Book, line_ids: Iterable[int]) -> None:
    book.db.execute("INSERT OR IGNORE INTO odd_lines SELECT value FROM json_each(?)", [among(line_ids)])


def _touch_days(book: Book, lines: Iterable[BankLine]) -> None:
    journal.touch(book, (Source("lines", day.toordinal()) for day in {line.day for line in lines}))


def _no_longer_other(book: Book, line_ids: Iterable[int]) -> None:
    sql = f"SELECT id FROM live_matches WHERE verdict = 'other' AND line_id {AMONG}"
    book.reverse("matches", [key for (key,) in book.rows(sql, among(line_ids))], "")


def share_out(book: Book, line: BankLine, shares: Sequence[tuple[PaymentOrder, Decimal]]) -> None:
    """One debit pays several orders."""
    _no_longer_other(book, [line.id])
    rows = ((line.id, "paid", order.id, to_kopecks(amount)) for order, amount in shares)
    book.insert_many("matches", "line_id, verdict, order_id, share", rows)
    _touch_days(book, [line])
    orders.touch(book, [order for order, _amount in shares], bounce=False)


def add_matches(book: Book, matches: Sequence[Match], link: Link = Link()) -> None:  # noqa: B008 - it is frozen
    _no_longer_other(book, (match.line.id for match in matches))
    rows = ((m.line.id, m.verdict, m.order.id if m.order else None, *link, m.note or None) for m in matches)
    book.insert_many("matches", "line_id, verdict, order_id, settlement_id, made, note", rows)
    _note_odd(book, (match.line.id for match in matches if match.verdict == "paid-twice"))
    _touch_days(book, (match.line for match in matches))
    paid = [match.order for match in matches if match.order]
    orders.touch(book, paid, bounce=False)
    troubled = [m.order for m in matches if m.order and (not m.line.debit or m.order.marks or m.order.bank)]
    orders.touch(book, troubled, bounce=bool(troubled))


def unmatch(book: Book, match: Match, reason: str) -> None:
    """The line stays, as the bank's word. A record that it made goes with the match."""
    own = book.rows("SELECT id, settlement_id, made, order_id FROM live_matches WHERE line_id = ?", match.line.id)
    match_id, settlement_id, made, _order = own[0]
    funding.release(book, match_id, reason)
    book.reverse("matches", [row[0] for row in own], reason)
    _note_odd(book, [match.line.id])
    _touch_days(book, [match.line])
    if settlement_id:
        obligations.touch(book, [book.one("SELECT obligation_id FROM settlements WHERE id = ?", settlement_id)])
        book.reverse("settlements", [settlement_id] if made else [], reason)
    if match.order:
        orders.touch_undone(book, orders.by_ids(book, (row[3] for row in own)))


def _select(book: Book, where: str, *parameters: object) -> list[Match]:
    rows = book.rows(
        "SELECT l.id, day, debit, amount, number, party_id, purpose, fingerprint, account, in_part, verdict, order_id, "
        "note, (SELECT order_id FROM matches WHERE line_id = l.id ORDER BY id) "
        "FROM bank_lines l JOIN statements s ON s.id = statement_id LEFT JOIN (SELECT * FROM matches) m ON "
        f"m.id = (SELECT id FROM live_matches WHERE line_id = l.id) WHERE {where} ORDER BY day, l.id",
        *parameters,
    )
    parties = interned.payees_by_id(book, (row[5] for row in rows))
    named = {order.id: order for order in orders.by_ids(book, {key for row in rows for key in (row[11], row[13])})}
    found = []
    for key, day, debit, amount, number, party, purpose, fingerprint, ours, part, verdict, order, note, first in rows:
        text = purpose_of(named[first]) if purpose is None else purpose
        made = _day(day), bool(debit), from_kopecks(amount), number, parties[party], text, fingerprint, ours, bool(part)
        found.append(Match(BankLine(*made, key), verdict or "unmatched", named.get(order), note or ""))
    return found


def by_ids(book: Book, ids: Iterable[int]) -> list[Match]:
    return _select(book, f"l.id {AMONG}", among(ids))


def dated(book: Book, first: date, last: date) -> list[Match]:
    return _select(book, "day BETWEEN ? AND ?", first.toordinal(), last.toordinal())


def odd(book: Book) -> list[Match]:
    """The lines that are unmatched, and the second debits."""
    return _select(book, f"{_ODD} AND coalesce(verdict, 'paid-twice') = 'paid-twice'")


def other_since(book: Book, first: date) -> list[BankLine]:
    """Those that were taken for other business."""
    return [match.line for match in _select(book, "day >= ? AND verdict = 'other'", first.toordinal())]


def on_their_own(book: Book, day: date) -> list[Match]:
    """That day's lines that no order, refund or issuer's money stands for, and the rest of those shared out."""
    where = f"day = ? AND {_ODD} AND ({_LOOSE} OR verdict = 'deal')"
    shared = "SELECT l.id, amount - sum(share) FROM bank_lines l JOIN live_matches ON line_id = l.id WHERE day = ? AND "
    rest = dict(book.rows(shared + "l.id IN (SELECT line_id FROM odd_lines) AND share GROUP BY l.id", day.toordinal()))
    beyond = (match.line._replace(amount=from_kopecks(rest[match.line.id])) for match in by_ids(book, rest))
    return [*_select(book, where, day.toordinal()), *(Match(line, "other") for line in beyond if line.amount)]


def of_deals(book: Book) -> list[Match]:
    return _select(book, f"{_ODD} AND verdict = 'deal'")


def loose(book: Book, amounts: Iterable[Decimal]) -> list[Match]:
    """The lines of these sums that stand for nothing in the book."""
    return _select(book, f"{_ODD} AND amount {AMONG} AND {_LOOSE}", among(map(to_kopecks, amounts)))


def sums_by_day(book: Book) -> dict[tuple[str, date], Decimal]:
    """What the lines add to each of our accounts."""
    rows = book.rows(
        "SELECT account, day, sum(iif(debit, -amount, amount)) FROM bank_lines "
        "JOIN statements s ON s.id = statement_id "
        "WHERE bank_lines.id NOT IN (SELECT line_id FROM live_matches WHERE verdict = 'struck') GROUP BY 1, 2"
    )
    return {(account, _day(day)): from_kopecks(amount) for account, day, amount in rows if amount}


def parted_by_hand(book: Book) -> set[int]:
    """The lines whose match someone has taken back. They are not matched again unasked."""
    sql = "SELECT line_id FROM reversals JOIN matches m ON m.id = fact_id WHERE fact = 'matches' AND reason != ''"
    return {key for (key,) in book.rows(sql)}


def why_returned(book: Book, order_ids: Iterable[int]) -> list[str]:
    """The purposes of the credits that brought these orders back."""
    sql = f"SELECT purpose FROM live_matches JOIN bank_lines l ON l.id = line_id WHERE order_id {AMONG} AND NOT debit"
    return [purpose for (purpose,) in book.rows(sql, among(order_ids)) if purpose]
