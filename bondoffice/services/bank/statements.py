"""Recording a bank statement. Every line is kept; one that fits nothing with certainty waits for the user."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import share
from bondoffice.core.common.problems import InputError, Problem, refusal, warning
from bondoffice.core.ledger.accounts import payee_of
from bondoffice.core.ledger.facts import OtherSettlement, PaymentOrder
from bondoffice.core.ledger.funding import Share
from bondoffice.core.ledger.orders import progress_of
from bondoffice.core.ledger.statements import (
    FUNDED_AHEAD,
    LOOK_BACK,
    BankLine,
    Expected,
    Match,
    Payers,
    Statement,
    cited_numbers,
    could_return,
    expected_by,
    expected_together,
    is_from,
    match_lines,
    speaks_of_excess,
)
from bondoffice.core.life.issue import Issue
from bondoffice.core.parties.holders import HolderRef
from bondoffice.core.parties.own_details import Profile
from bondoffice.core.parties.payees import Payee
from bondoffice.i18n import N_, _
from bondoffice.readers.statement import read_statement
from bondoffice.services.bank import paid_at_bank
from bondoffice.services.bank.other_business import other_business
from bondoffice.services.book.desk import Desk, changes_book
from bondoffice.services.book.settings import settings
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.deal_money import match_deals
from bondoffice.services.ledger.money_in import (
    is_from_issuer,
    issues_funded_by,
    recorded_money_in,
    still_to_come,
    take_credit,
)
from bondoffice.store.issues import obligations
from bondoffice.store.ledger import bank_lines, orders
from bondoffice.store.ledger import ledger as stored

FUTURE = "future"  # the key of the question about a statement's dates


class Loaded(NamedTuple):
    matches: list[Match]  # in the file's order
    warnings: list[Problem]


def _our_accounts(desk: Desk) -> set[str]:
    used = {batch.our_account for batch in orders.batches(desk.book)}
    return ({account.account for account in settings(desk, Profile).accounts} | used) - {""}


def candidate_orders(desk: Desk, lines: Sequence[BankLine], back: timedelta = LOOK_BACK) -> list[PaymentOrder]:
    if not lines:
        return []
    days, credits = [line.day for line in lines], [line for line in lines if not line.debit]
    numbers, numbered = {number for line in credits for number in cited_numbers(line)}, defaultdict(list)
    for order in orders.with_numbers(desk.book, numbers) if back == LOOK_BACK else ():
        numbered[order.number].append(order)
    # Thousands may have a credit's sum. They are no candidates if it cites one that fits.
    cited = ((line, order) for line in credits for number in cited_numbers(line) for order in numbered[number])
    certain = {line for line, order in cited if could_return(line, order)}
    accounts, amounts = {line.party.account for line in lines}, {i.amount for i in credits if i not in certain}
    return orders.like(desk.book, min(days) - back, max(days), accounts, amounts, numbers)


def _refunds(desk: Desk) -> Iterator[Expected]:
    by_hand = stored.with_unconfirmed_refunds(desk.book)
    for issue, standing in ledger.recorded_standings(desk):
        key = standing.payment.key
        if not (standing.record.summary.overpaid or ledger.obligation_ids(desk, issue.id)[key] in by_hand):
            continue
        found = ledger.open_ledger(desk, ledger.obligation_ids(desk, issue.id)[key])
        for account in found.accounts:
            if (excess := account.paid - account.due + account.tax) > 0:
                yield Expected("refund", issue.id, key, excess, payee_of(found.facts, account.ref), account.ref)
        for item in found.facts.settlements:
            if item.kind == "refund" and not item.confirmed:
                payer = payee_of(found.facts, item.ref)
                yield Expected("refund", issue.id, key, -item.amount, payer, item.ref, item.id, item.day)


def _funder(desk: Desk, issue: Issue, line: BankLine) -> Payee | None:
    """The issuer, or the central depository. That pays for every issuer, so it has to name the issue."""
    if is_from_issuer(desk, line, issue):
        return line.party
    if issue.missed:  # the money may be a guarantor's
        return None
    is_named = issue in paid_at_bank.finder(desk).named_in(line.purpose)
    depository = settings(desk, Profile).counterparty("depository") if is_named else None
    if depository and is_from(line, depository) and not _may_be_a_return(desk, line):
        return depository
    return None


def _fundings(desk: Desk, line: BankLine, issue_ids: Iterable[int]) -> Iterator[Expected]:
    for issue in map(desk.issue, sorted(issue_ids)):
        if issue.terms.role == "issuer" or (payer := _funder(desk, issue, line)) is None:
            continue
        near = [payment for payment in issue.payments if abs(payment.payment_date - line.day) <= FUNDED_AHEAD]
        fits_one = any(still_to_come(desk, issue, payment) == line.amount for payment in near)
        for payment in (item for item in issue.payments if item.kind != "guarantee"):  # those are not its to fund
            standing, recorded = ledger.standing_of(desk, issue, payment), recorded_money_in(desk, issue, payment)
            yield from (
                Expected("money-in", issue.id, payment.key, i.amount, payer, None, i.id, i.day)
                for i in recorded
                if not i.confirmed
            )
            # One that we paid with our own money is still the issuer's to fund.
            behind = standing.overdue or (standing.record.registers and not fits_one)
            if payment in near or (behind and payment.payment_date < line.day):
                late = issue.missed.get(payment.key)
                sums = {still_to_come(desk, issue, payment)}
                if late:
                    ours = issue.serviced(payment), payment.bonds
                    came = Counter(share(r.amount, *ours) for r in late.receipts if r.day == line.day)
                    sums |= set(came - Counter(item.amount for item in recorded if item.day == line.day))
                sums -= {item.amount for item in recorded if not item.confirmed}
                yield from (Expected("money-in", issue.id, payment.key, amount, payer) for amount in sums)


def record_refund(desk: Desk, line: BankLine, obligation_id: int, ref: HolderRef, recorded: int) -> Match:
    """`recorded` is the refund, entered by hand, that the line confirms."""
    refund, match = OtherSettlement(ref, "refund", line.day, -line.amount), Match(line, "refund")
    link = bank_lines.Link(recorded or stored.add_settlement(desk.book, obligation_id, refund), not recorded)
    bank_lines.add_matches(desk.book, [match], link)
    obligations.touch(desk.book, [obligation_id])
    return match


def _record_expected(desk: Desk, line: BankLine, expected: Sequence[Expected]) -> Match | None:
    issuer_ids, first = {desk.issue(item.issue_id).issuer_id for item in expected}, expected[0]
    if first.ref is None:
        shares = [Share(item.issue_id, item.key, item.amount, item.recorded) for item in expected]
        return take_credit(desk, line, issuer_ids.pop(), shares) if len(issuer_ids) == 1 else None
    obligation_id = ledger.obligation_ids(desk, first.issue_id)[first.key]
    if not first.recorded and _may_be_a_return(desk, line, obligation_id):
        return None
    return record_refund(desk, line, obligation_id, first.ref, first.recorded)


def _settle_apart(desk: Desk, matches: list[Match], credits: Mapping[int, set[int]]) -> dict[int, set[int]]:
    """`credits` are places in `matches`, each with the issues that it may fund.

    One that shares an issue with an earlier one must see what that has changed, and is handed back for the next round.
    """
    refunds = list(_refunds(desk))
    payers, changed, later = Payers((item.payer, number) for number, item in enumerate(refunds)), set[int](), {}
    for place, funded in credits.items():
        line = matches[place].line
        own = [refunds[number] for number in sorted(payers.of(line))] if refunds else []
        issue_ids = funded | {item.issue_id for item in own}
        if issue_ids & changed:
            later[place] = funded
            changed |= issue_ids
        elif (expected := expected_together(line, [*own, *_fundings(desk, line, funded)])) and (
            found := _record_expected(desk, line, expected)
        ):
            matches[place] = found
            changed |= issue_ids
    return later


def _settle_credits(desk: Desk, matches: list[Match]) -> None:
    """Credits that return no order: refunds and the issuer's money."""
    credits = {
        place: issues_funded_by(desk, line) | {issue.id for issue in paid_at_bank.finder(desk).named_in(line.purpose)}
        for place, (line, verdict, *_rest) in enumerate(matches)
        if verdict == "unmatched" and not line.debit
    }
    while credits:
        desk.drop_stale()
        credits = _settle_apart(desk, matches, credits)


def _may_be_a_return(desk: Desk, line: BankLine, overpaid_id: int = 0) -> bool:
    """A holder who was due nothing gives back the very sum of their order. Only its words tell that from a return."""
    says_refund = speaks_of_excess(line) and not cited_numbers(line)
    return any(
        not says_refund or (order.obligation_id, progress_of(order).paid) != (overpaid_id, line.amount)
        for order in candidate_orders(desk, [line])
        if could_return(line, order)
    )


def _refund_or_return(desk: Desk, lines: Sequence[BankLine]) -> set[BankLine]:
    """Credits that fit both a refund and an order. They are never taken for returns, unless it was paid twice."""
    credits = [line for line in lines if not line.debit and not cited_numbers(line)]
    refunds, found = Payers((item.payer, item) for item in (_refunds(desk) if credits else ())), set()
    for line in credits:
        fitting = (item for item in refunds.of(line) if item.amount == line.amount)
        if overpaid := {ledger.obligation_ids(desk, item.issue_id)[item.key] for item in fitting}:
            possible = [order for order in candidate_orders(desk, [line]) if could_return(line, order)]
            paid_once = any(progress_of(order).paid <= line.amount for order in possible)
            if paid_once or len(overpaid | {order.obligation_id for order in possible}) > 1:
                found.add(line)
    return found


def _confirms_refund(desk: Desk, lines: Sequence[BankLine]) -> set[BankLine]:
    """A refund recorded by hand must not be counted again as the return of an order."""
    by_hand = [item for item in _refunds(desk) if item.recorded] if stored.with_unconfirmed_refunds(desk.book) else []
    found = set()
    for line in lines if by_hand else ():
        if not cited_numbers(line) and (expected := expected_by(line, by_hand)):
            by_hand.remove(expected)
            found.add(line)
    return found


def _with_those_waiting(desk: Desk, fresh: Sequence[BankLine]) -> list[Match]:
    # A line that waited may fit now: the debit of its order may have come in a later file.
    parted = bank_lines.parted_by_hand(desk.book)
    waiting = [m.line for m in bank_lines.odd(desk.book) if m.verdict == "unmatched" and m.line.id not in parted]
    refunds = _confirms_refund(desk, [*waiting, *fresh])
    apart = refunds | _refund_or_return(desk, [*waiting, *fresh])
    lines = [line for line in (*waiting, *fresh) if line not in apart]
    is_for, unsent = partial(paid_at_bank.is_for, desk), partial(paid_at_bank.unsent_sums, desk)
    matches = paid_at_bank.with_orders_made(desk, match_lines(lines, candidate_orders(desk, lines), is_for, unsent))
    return matches + [Match(line, "unmatched") for line in (*waiting, *fresh) if line in apart]


def _other_business(desk: Desk, lines: Sequence[BankLine]) -> set[int]:
    return other_business(desk, lines, candidate_orders(desk, lines))


def match_waiting(desk: Desk, since: date = date.max) -> None:
    """Inside an action that brings sums into the book later than their statement.

    Lines from `since` on that seemed to be other business are looked at again.
    """
    desk.drop_all_but_terms()
    earlier = bank_lines.other_since(desk.book, since)
    still_other = _other_business(desk, earlier)
    for line in (line for line in earlier if line.id not in still_other):
        bank_lines.unmatch(desk.book, Match(line, "other"), "")
    matches = _with_those_waiting(desk, ())
    bank_lines.add_matches(desk.book, [match for match in matches if match.order])
    _settle_credits(desk, matches)


def _as_of_today(desk: Desk, statement: Statement, confirm: bool) -> Statement:
    """A bank may date a day off's lines on the next working day, but no later."""
    last = max([*(line.day for line in statement.lines), *(span.first for span in statement.spans)])
    if last > desk.reference.calendar.shift(desk.today, 1) and not confirm:
        message = _(
            "The statement has lines of {day}, which has not come yet. Check the file and this computer's date."
        )
        raise refusal(message.format(day=wording.day(last)), FUTURE)
    # Days that have not come cannot contradict a mark.
    spans = [span._replace(last=min(span.last, max(last, desk.today))) for span in statement.spans]
    ahead = max(span.last for span in statement.spans)
    text = _("The statement runs to {day}, which has not come yet.", day=wording.day(ahead))
    return Statement(
        spans, statement.lines, statement.warnings + ([warning(text)] if ahead > max(last, desk.today) else [])
    )


def load_statement(desk: Desk, path: Path, *, confirm: bool = False) -> Loaded:
    """`confirm` takes one that is dated in the future."""
    statement = read_statement(path, _our_accounts(desk))
    if not statement.spans:
        return Loaded([], statement.warnings)
    return _record(desk, _as_of_today(desk, statement, confirm), path)


@changes_book
def _record(desk: Desk, statement: Statement, path: Path) -> Loaded:
    days = [day for span in statement.spans for day in (span.first, span.last)] + [line.day for line in statement.lines]
    known = bank_lines.known(desk.book, min(days), max(days))
    fresh = [
        line for line in statement.lines if not known & {(line.our_account, line.fingerprint), ("", line.fingerprint)}
    ]
    results: dict[tuple[str, int], Match] = {}
    if fresh or not set(statement.spans) <= set(bank_lines.spans(desk.book)):
        message = N_("Loaded the statement {file}: new lines {count}, not matched {unmatched}")
        with desk.action(message, file=path.name, count=len(fresh)) as action:
            action.ledger_only = True
            matches = _with_those_waiting(desk, fresh)
            ids = {span.account: bank_lines.add_statement(desk.book, span, path.name) for span in statement.spans}
            new = bank_lines.add_lines(desk.book, ids, [match for match in matches if not match.line.id])
            matches = [*(match for match in matches if match.line.id), *new]
            bank_lines.add_matches(desk.book, [match for match in matches if match.order])
            _settle_credits(desk, matches)
            new = matches[len(matches) - len(new) :]
            desk.drop_stale()
            other = _other_business(desk, [match.line for match in new if match.verdict == "unmatched"])
            new = [Match(match.line, "other") if match.line.id in other else match for match in new]
            bank_lines.add_matches(desk.book, [match for match in new if match.verdict == "other"])
            of_deals = match_deals(desk)
            new = [of_deals.get(match.line.id, match) for match in new]
            results = {(match.line.our_account, match.line.fingerprint): match for match in new}
            action.values["unmatched"] = sum(match.verdict == "unmatched" for match in new)
    shown = [results.get((line.our_account, line.fingerprint)) or Match(line, "known") for line in statement.lines]
    return Loaded(shown, statement.warnings)


def exceptions(desk: Desk) -> list[Match]:
    """The lines that wait for the user: those not matched, and second debits whose money has not come back."""

    def is_open(match: Match) -> bool:
        if match.order is None:
            return True
        if match.order.is_to_issuer:
            return progress_of(match.order).paid > match.order.amount
        issue, payment = ledger.payment_of(desk, match.order.obligation_id)
        overpaid = match.order.tax_kind or ledger.summary_of(desk, issue, payment.key).overpaid
        excess = not match.order.tax_kind or ledger.tax_owed(desk).in_excess
        return progress_of(match.order).paid > match.order.amount and bool(overpaid and excess)

    return desk.memo("bank-exceptions", lambda: list(filter(is_open, bank_lines.odd(desk.book))))


def lines_between(desk: Desk, first: date, last: date) -> list[Match]:
    return bank_lines.dated(desk.book, first, last)


def line_by_id(desk: Desk, line_id: int | None) -> Match:
    if not (found := bank_lines.by_ids(desk.book, [line_id] if line_id else [])):
        raise InputError(_("Choose a row in the table first."))
    return found[0]
