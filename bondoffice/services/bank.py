"""Orders out to the bank, and statements back from it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from pathlib import Path

from bondoffice.core.common import wording
from bondoffice.core.common.money import total
from bondoffice.core.common.problems import InputError, refusal, refuse_errors
from bondoffice.core.ledger.runs import Run
from bondoffice.core.ledger.statements import BankLine, Match, match_lines
from bondoffice.core.ledger.transfers import Transfer
from bondoffice.core.parties.banking import MAX_ORDER_NUMBER, Banking, check_banking
from bondoffice.core.parties.own_details import Profile
from bondoffice.files import write_bytes
from bondoffice.i18n import N_, _
from bondoffice.readers.statement import read_statement
from bondoffice.services.desk import Desk
from bondoffice.services.settings import put_settings, settings
from bondoffice.services.transfers import paid, returned
from bondoffice.store import transfers as stored
from bondoffice.store.transfers import Movement
from bondoffice.writers.bank_orders import orders_file

_RETURN_WINDOW = timedelta(90)


@dataclass(frozen=True)
class OrderOptions:
    """`again` writes the orders that are already with the bank, under their old numbers."""

    day: date
    account: str
    first_number: int
    purpose: str
    with_tax: bool = False
    again: bool = False


def prepare_orders(desk: Desk, run: Run, options: OrderOptions) -> tuple[list[Transfer], bytes]:
    """The transfers as they will be once sent, and their file."""
    profile = settings(desk, Profile)
    banking = replace(settings(desk, Banking), purpose=options.purpose, next_number=options.first_number)
    refuse_errors(replace(p, key=p.key.replace("next_", "first_")) for p in check_banking(banking))
    account = next((item for item in profile.accounts if item.account == options.account), None)
    if account is None:
        raise InputError(_("Orders need our name, INN and bank account. Enter them under Reference."))
    open_ones = [
        t for t in stored.by_ids(desk.book, (t.id for t in stored.of_run(desk.book, run.id))) if t.owed and not t.hold
    ]
    wanted = [t for t in open_ones if t.kind == "holder" or options.with_tax]
    orders = [t for t in wanted if t.pending and options.again]
    for offset, transfer in enumerate(t for t in wanted if not t.pending):
        number = (options.first_number + offset - 1) % MAX_ORDER_NUMBER + 1
        payee = transfer.payee if transfer.kind == "holder" else banking.treasury
        orders.append(transfer._replace(payee=payee, pending=transfer.owed, number=number, sent_on=options.day))
    if not orders and wanted:
        message = _(
            "These orders were already exported, dated {day}. Sending them to the bank again would pay everyone twice."
        )
        raise refusal(message.format(day=wording.day(wanted[0].sent_on or options.day)), "again")
    if not orders:
        raise InputError(_("There is nothing to send: the rest is paid or held."))
    return orders, orders_file(orders, run, profile.payer(account), banking, datetime.now())


def export_orders(desk: Desk, run: Run, options: OrderOptions, path: Path) -> int:
    orders, data = prepare_orders(desk, run, options)
    banking = settings(desk, Banking)
    before = {t.id for t in stored.of_run(desk.book, run.id) if t.pending}
    numbers = [order.number or 0 for order in orders if order.id not in before]
    following = numbers[-1] % MAX_ORDER_NUMBER + 1 if numbers else banking.next_number
    values = {
        "what": run.payment.untranslated_title,
        "count": len(orders),
        "amount": total(order.pending for order in orders),
    }
    written = False
    try:
        with desk.action(N_("{what}: exported payment orders ({count}) for {amount} ₽"), run.issue_id, **values):
            stored.move(desk.book, [Movement(t, "sent", t.sent_on or options.day, note=str(t.number)) for t in orders])
            put_settings(desk, replace(banking, next_number=following, purpose=options.purpose))
            write_bytes(path, data)
            written = True
    except InputError:
        # A file that the book knows nothing of could be paid twice.
        if written:
            path.unlink(missing_ok=True)
        raise
    return len(orders)


def candidates(desk: Desk, lines: Sequence[BankLine]) -> list[Transfer]:
    return stored.moving_since(desk.book, min((line.day for line in lines), default=desk.today) - _RETURN_WINDOW)


def match_statement(desk: Desk, path: Path) -> list[Match]:
    lines = read_statement(path)
    return match_lines(lines, candidates(desk, lines), stored.fingerprints(desk.book))


def apply_statement(desk: Desk, matches: Sequence[Match], source: str) -> int:
    """Record the matched lines, all or none. A line already in the book is passed over."""
    seen = stored.fingerprints(desk.book)
    fresh = [
        (m.line, m.transfer.id)
        for m in matches
        if m.transfer and m.verdict != "known" and m.line.fingerprint not in seen
    ]
    current = {t.id: t for t in stored.by_ids(desk.book, (transfer_id for _line, transfer_id in fresh))}
    moves = []
    for line, transfer_id in sorted(fresh, key=lambda item: (item[0].day, not item[0].debit)):
        transfer = current[transfer_id]
        if line.debit:
            moves.append(paid(transfer, line.day, line.amount, line.fingerprint))
        else:
            moves.append(returned(transfer, line.day, line.amount, line.purpose, line.fingerprint))
        current[transfer_id] = moves[-1].transfer
    if moves:
        with desk.action(N_("Loaded the statement {file}: lines matched {count}"), file=source, count=len(moves)):
            stored.move(desk.book, moves)
    return len(moves)
