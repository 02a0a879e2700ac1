"""Who owed whom at the end of a day."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby
from operator import attrgetter

from bondoffice.core.accounts.postings import AccountName, Posted, Posting, Whose
from bondoffice.core.accounts.turnover import Slice
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.ledger.standing import Standing
from bondoffice.core.life.keys import PaymentKey
from bondoffice.i18n import _
from bondoffice.reports.accounts.journal import DebtLine
from bondoffice.services.accounts.turnover import posted_in
from bondoffice.services.book.desk import Desk, reads_book
from bondoffice.services.issues.issuers import get_issuer
from bondoffice.services.ledger import journal, ledger
from bondoffice.services.ledger.cash import is_our_money
from bondoffice.store.holders import holders

_OWN_DAY = attrgetter("entry.own_day")


def _owed(posted: Sequence[Posted | Posting], account: AccountName) -> Decimal:
    return ZERO - total(item.amount * item.entry.sign(account) for item in posted)


def _since(posted: Sequence[Posted | Posting], account: AccountName) -> date:
    """Our debt is as old as its first posting. What is owed to us began when the balance last turned."""
    own = sorted((item for item in posted if item.entry.sign(account)), key=_OWN_DAY)
    level, turned = ZERO, None
    for day, items in groupby(own, _OWN_DAY):
        level += _owed(list(items), account)
        turned = (turned or day) if level < 0 else None
    return turned or own[0].entry.own_day


def _is_settled(desk: Desk, whose: Whose, day: date) -> bool:
    """With every holder, so that no overpayment can hide another's debt."""
    if not (whose.payment and (own := journal.of_payment(desk, whose.issue_id, whose.payment))):
        return True
    summary = ledger.summary_of(desk, desk.issue(whose.issue_id), PaymentKey(whose.payment))
    return not (summary.unpaid or summary.overpaid) and all(item.entry.day <= day for item in own)


def _to_holders(desk: Desk, whose: Whose, posted: Sequence[Posted]) -> Iterator[DebtLine]:
    postings = journal.postings(desk, (item for item in posted if item.entry.sign("holders")))
    ids = holders.holder_ids(desk.book, {item.details_id for item in postings})
    own: dict[int, list[Posting]] = defaultdict(list)
    for item in postings:
        own[ids.get(item.details_id, 0)].append(item)
    if owed := {key: amount for key, items in own.items() if (amount := _owed(items, "holders"))}:
        names = holders.latest_names(desk.book, list(owed))
        for key, amount in owed.items():
            yield DebtLine("holders", whose, _since(own[key], "holders"), amount, key, names.get(key, ""))


def _fell_due(standing: Standing) -> Decimal:
    """As first approved, unless it has been voided."""
    if not (registers := standing.record.registers):
        return standing.left
    return registers[0].gross + registers[0].frozen.unlisted if total(item.gross for item in registers) else ZERO


def _unposted(desk: Desk, part: Slice, by_payment: Mapping[Whose, Sequence[Posted]]) -> Iterator[DebtLine]:
    """What was due and in no account on that day, whatever has been approved or cancelled since."""
    for issue in (issue for issue in desk.issues() if issue.terms.role != "issuer"):
        if part.issue_id in (None, issue.id) and part.issuer_id in (None, issue.issuer_id):
            due = [p for p in issue.payments_from(ledger.open_from(desk, issue)) if p.payment_date <= part.last]
            for item in ledger.standings_among(desk, issue, due):
                whose = Whose(issue.issuer_id, issue.id, item.payment.key)
                posted = total(own.amount for own in by_payment.get(whose, ()) if own.entry.kind == "due")
                if not posted and (amount := _fell_due(item)) and is_our_money(issue, item.payment):
                    yield DebtLine("", whose, item.payment.payment_date, amount)


@reads_book
def debts_by_payment(desk: Desk, part: Slice) -> list[DebtLine]:
    """On its last day, the oldest first."""
    by_payment: dict[Whose, list[Posted]] = defaultdict(list)
    for item in posted_in(desk, part):
        by_payment[item.entry.whose].append(item)
    found = list(_unposted(desk, part, by_payment)) if part.holder_id is None else []
    for whose, posted in by_payment.items():
        if _owed(posted, "holders") or not _is_settled(desk, whose, part.last):
            found += _to_holders(desk, whose, posted)
        for account in ("tax", "tax-to-recover", "issuers"):
            if amount := _owed(posted, account):
                party = get_issuer(desk, whose.issuer_id).name if account == "issuers" else _("The budget")
                found.append(DebtLine(account, whose, _since(posted, account), amount, 0, party))
    return sorted(found, key=lambda debt: (debt.since, debt.whose))


def debts_on(desk: Desk, part: Slice) -> list[DebtLine]:
    """Tax that was remitted in excess for one payment is set off against that of the issuer's others."""
    debts = debts_by_payment(desk, part)
    of_tax = [number for number, debt in enumerate(debts) if debt.account == "tax"]
    for over in (number for number in of_tax if debts[number].amount < 0):
        for owed in (number for number in of_tax if debts[number].whose.issuer_id == debts[over].whose.issuer_id):
            if (amount := min(-debts[over].amount, debts[owed].amount)) > 0:
                debts[over] = debts[over]._replace(amount=debts[over].amount + amount)
                debts[owed] = debts[owed]._replace(amount=debts[owed].amount - amount)
    return [debt for debt in debts if debt.amount]
