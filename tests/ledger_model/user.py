"""A fallible user's dealings with the bank, through the services that the window calls."""

from copy import copy, deepcopy
from dataclasses import replace
from datetime import timedelta

from bondoffice.core.ledger.funding import Share
from bondoffice.core.ledger.orders import progress_of
from bondoffice.core.parties.holds import Hold
from bondoffice.core.parties.own_details import BankAccount
from bondoffice.services.accounts import closing
from bondoffice.services.bank import hand_marks, lost_orders, matching_by_hand, orders, recover_orders, statements
from bondoffice.services.book.desk import Desk
from bondoffice.services.holders import holder_accounts
from bondoffice.services.ledger import holds, issuers_money, ledger, money_in
from bondoffice.services.registers import overpayments
from bondoffice.services.upkeep import safety
from tests.ledger_model import invariants, journal, life
from tests.ledger_model.bank import Order, Party, read_orders
from tests.ledger_model.due import DEPOSITORY, START
from tests.ledger_model.office import GUARANTOR, WHOSE_INN


def write_orders(o, with_tax):
    path, made = o.folder / "orders.txt", []
    path.unlink(missing_ok=True)
    options = replace(orders.usual_options(o.desk, o.today), with_tax=with_tax)
    o.attempt(lambda desk: made.extend(orders.export_orders(desk, options, path)))
    assert path.exists() == bool(made)
    sent = read_orders(path) if made else []
    for order, known in zip(sent, made, strict=True):
        assert (order.number, order.amount) == (known.number, known.amount)
        order.key, order.who = ledger.all_obligations(o.desk)[known.obligation_id].key, WHOSE_INN[order.party.inn]
    return sent


def export(o, surely=False):
    if not (sent := write_orders(o, surely or o.chance(0.5))):
        return False
    o.note("export", [(order.number, order.key, order.who, str(order.amount)) for order in sent])
    if not surely and o.backup and o.chance(0.1):
        o.note("  the file never reaches the bank")
        o.unsent += [order.number for order in sent]
        return restore(o)
    o.bank.accept(sent)
    invariants.export_is_right(o, sent)
    if not surely and o.chance(0.15):
        restore(o)  # the worst moment for it
    return True


def _type_at_bank(o, purpose):
    """One order goes straight into the bank's own program."""

    def is_ready(key, who, account):
        fresh = key in o.due.debts and not life.needs_approval(o, o.due.debts[key])
        fresh = fresh and not any(order.repeated for order in o.orders_to(key, who))  # or it may be paid already
        return fresh and not account.with_bank and [item.hold for item in account.sendable] == [None]

    if not (found := o.pick(item for item, account in o.accounts().items() if is_ready(*item, account))):
        return False
    (item,) = o.accounts()[found].sendable
    traits = o.today, found[0], item.payee.account, item.amount
    if traits in o.typed:
        return False
    o.note("pay without a file", *found, item.amount)
    party = Party(item.payee.name, item.payee.inn, item.payee.account)
    purpose = purpose.format(number=o.due.debts[found[0]].period)
    order = Order(90000 + len(o.typed), o.today, party, item.amount, purpose, *found)
    o.typed[traits] = order.number
    o.bank.pay_at_once(order)
    invariants.export_is_right(o, [order])
    return order


def pay_without_file(o):
    if order := _type_at_bank(o, "Выплата по облигациям"):
        o.told.marks[order.number] = True
        holder_id = o.accounts()[order.key, order.who].ref.holder_id
        hand_marks.mark_holders_paid(o.desk, o.obligation(order.key), [holder_id], o.today)
    return order


def pay_and_forget(o):
    """Only the statement tells the book, and the user exports before looking at it."""
    purposes = ("Купон {number} по облигациям 4-01-00000-R", "Выплата по выпуску 4-01-00000-R", "Оплата")
    if order := _type_at_bank(o, o.pick(purposes)):
        o.backup = None  # an older copy could not know of it
        _load(o, o.today, o.today)
        if sent := write_orders(o, False):
            o.bank.accept(sent)
            invariants.export_is_right(o, sent)
        settle_lines(o)
    return order


def meet_short_money(o):
    """The issuer's short transfer is in a statement, and nobody has matched it."""
    for key in [debt.key for debt in o.due.debts.values() if debt.short and not debt.missed]:
        if not all(map(o.is_known, o.funding(key))) and not ledger.summary_of(o.desk, o.issue, key).money_in:
            o.backup = None
            _load(o, o.today, o.today)
            sent = write_orders(o, False)
            assert key not in [order.key for order in sent], f"{key} went though the issuer's money is short"
            if sent:
                o.bank.accept(sent)
            settle_lines(o)


def _load(o, first, last):
    o.note("statement", first, last)
    path = o.folder / "statement.txt"
    path.write_bytes(o.bank.statement(first, last, o.today))
    assert not statements.load_statement(o.desk, path).warnings
    for debt in o.due.debts.values() if o.role == "issuer" else ():
        # Its register was cancelled on a false mark, and the bank's debit brings the payment back.
        registers = ledger.active_registers(o.desk, o.issue_id, debt.key)
        if not o.due.of(debt.key) and any(item.frozen.by_statement for item in registers):
            assert any(line.debit and line.amount == o.due.whole(debt) for line in o.lines_of(debt.key, DEPOSITORY))
            o.due.approve(debt)
    invariants.matches_are_right(o)


def _some_days(o):
    days = sorted({line.day for line in o.bank.lines})
    waiting = sorted({line.day for line in o.bank.lines if line.id not in o.told.matched})
    first = o.pick(waiting if waiting and o.chance(0.8) else days)
    return first, o.pick((first, o.today, min(first + timedelta(3), o.today)))


def load_statement(o):
    """Late, twice or out of order."""
    if not o.bank.lines:
        return False
    _load(o, *_some_days(o))
    return o.chance(0.3) or settle_lines(o) or True


def load_everything(o):
    _load(o, START, o.today)
    settle_lines(o)
    return True


def load_strangers_statement(o):
    path = o.folder / "statement.txt"
    path.write_bytes(o.bank.statement(START, o.today, o.today, GUARANTOR.account))
    assert o.attempt(statements.load_statement, path), "another company's statement was taken"
    return True


def _funded_by(o, line):
    """Equal sums from one payer cannot be told apart, so the user takes the payment that still lacks its line."""
    same = [other.key for other in o.bank.lines if (other.kind, other.amount) == ("funding", line.amount)]
    for key in (line.key, *same):
        recorded = money_in.recorded_money_in(o.desk, o.issue, o.issue.payment(key))
        if sum(item.confirmed and item.amount == line.amount for item in recorded) < same.count(key):
            return o.issue.payment(key)
    raise AssertionError(f"{line} is already counted")


def _settle(o, line_id, line):
    if line.kind == "other":
        matching_by_hand.set_aside(o.desk, [line_id], "made up")
    elif line.kind == "funding":
        matching_by_hand.match_as_money_in(o.desk, line_id, o.issue, _funded_by(o, line))
    elif line.kind == "order" and line.order not in o.book_orders():
        if line.debit:
            owed = matching_by_hand.choices_for(o.desk, line_id).unsent
            meant = o.obligation(line.key), line.party.inn
            matching_by_hand.match_to_unsent(
                o.desk, line_id, next(i for i in owed if (i.obligation_id, i.payee.inn) == meant)
            )
    elif line.kind == "order":
        # A second return has to wait for its debit.
        refusal = o.attempt(matching_by_hand.match_to_order, line_id, o.book_orders()[line.order].id)
        assert not refusal or o.bank.orders[line.order].repeated, refusal
    else:
        holder_id = o.accounts()[line.key, line.who].ref.holder_id
        o.attempt(matching_by_hand.match_as_refund, line_id, o.obligation(line.key), holder_id)


def settle_lines(o):
    """The user rings the bank, and learns what each line is."""
    waiting = [(match, line) for match, line in invariants.paired_lines(o) if match.verdict == "unmatched"]
    for match, line in sorted(waiting, key=lambda pair: not pair[1].debit):
        o.note("settle", line.kind, line.key, line.who, line.order, line.signed)
        _settle(o, match.line.id, line)
    if waiting:
        invariants.matches_are_right(o)
    return bool(waiting)


def assign_the_rest(o):
    """A correction has raised a payment that had left part of its own credit unassigned."""
    for key in o.due.debts if o.role != "issuer" else ():
        payment, issuer_id = o.issue.payment(key), o.issue.issuer_id
        known = sum(item.amount for item in money_in.recorded_money_in(o.desk, o.issue, payment))
        own = sum(line.amount for line in o.funding(key)) - known
        room = money_in.still_to_come(o.desk, o.issue, payment)
        if (amount := min(own, room, issuers_money.unassigned(o.desk, issuer_id))) > 0:
            o.note("assign", key, amount)
            issuers_money.assign(o.desk, issuer_id, [Share(o.issue_id, key, amount)])


def take_back_match(o):
    matched = [pair for pair in invariants.paired_lines(o) if pair[0].verdict != "unmatched"]
    if not (pair := o.pick(pair for pair in matched if pair[1].kind != "refund")):
        return False
    o.note("take back the match", pair[1].id)
    matching_by_hand.take_back_match(o.desk, pair[0].line.id, "made up")
    return settle_lines(o)


def _true_marks(o, order):
    """What the user could see in the bank's own program."""
    found, out, back = [], order.moved(True), order.moved(False)
    if order.repeated:
        return found
    if out:
        found.append(("paid", order.last_day(True), out))
    if back:
        found.append(("returned", order.last_day(False), back))
    if order.refused and out == back:
        found.append(("returned", o.today, None))
    if order.refused:
        found.append(("refused", o.today, None))
    return found


def _mark(o, order, kind, day, amount, true=True):
    o.note("mark" if true else "false mark", order.number, kind, day, amount)
    known = o.book_orders()[order.number]
    if kind == "paid":
        refusal = o.attempt(hand_marks.mark_paid, [known.id], day, amount)
    elif kind == "returned":
        refusal = o.attempt(hand_marks.mark_returned, known.id, day, "made up", amount)
    else:
        refusal = _mark_refused(o, order, known, day, true)
    if not refusal:
        o.told.marks[order.number] = true and o.told.marks.get(order.number, True)
        o.misled |= set() if true else {(order.key, order.who)}


def _mark_refused(o, order, known, day, true):
    # The mark closes all that the book shows as waiting, so a careful user first marks the part that was paid.
    if true and progress_of(known).gone < order.moved(True):
        _mark(o, order, "paid", order.last_day(True), order.moved(True))
    return o.attempt(hand_marks.mark_refused, [known.id], day, "made up")


def _open_orders(o):
    return [order for order in o.bank.orders.values() if (o.today - order.day).days < 30]


def mark_truly(o):
    if found := o.pick((order, mark) for order in _open_orders(o) for mark in _true_marks(o, order)):
        _mark(o, found[0], *found[1])
    return found


def mark_refusals(o):
    for order in o.bank.orders.values():
        if order.refused and progress_of(o.book_orders()[order.number]).with_bank:
            _mark(o, order, "refused", o.today, None)


def mark_falsely(o):
    if order := o.pick(order for order in _open_orders(o) if order.number not in o.typed.values()):
        _mark(o, order, o.pick(("paid", "returned", "returned", "refused")), o.today, None, true=False)
    return order


def take_back_marks(o, number=None):
    if not (number := number or o.pick(known for known in o.told.marks if known not in o.typed.values())):
        return False
    o.note("take back the marks of", number)
    while any(mark.kind != "resend" for mark in o.book_orders()[number].marks):
        hand_marks.take_back_marks(o.desk, [o.book_orders()[number].id], "made up")
    del o.told.marks[number]
    return True


def hold(o):
    if found := o.pick(item for item, account in o.accounts().items() if account.owed > 0):
        o.note("hold", *found)
        holds.hold(o.desk, o.accounts()[found].ref.holder_id, Hold("arrest"))
        o.told.held.add(found[1])
    return found


def free(o, everyone=False):
    """Confirm or correct the account of someone whose money is held."""
    held = [
        (key, who, item)
        for (key, who), account in o.accounts().items()
        for item in account.sendable
        if item.hold in ("holder", "returned", "bounced-elsewhere")
    ]
    for key, who, item in held if everyone else filter(None, [o.pick(held)]):
        if who in o.told.held and (everyone or o.chance(0.5)):
            o.note("release", who)
            holds.release(o.desk, item.ref.holder_id, "made up")
            o.told.held.remove(who)
        payee = o.new_payee(who) if o.chance(0.5) else item.payee
        o.note("free", key, who, payee.account)
        if o.chance(0.5):
            holder_accounts.set_account(o.desk, item.ref.holder_id, BankAccount(*payee[3:]))
        else:
            holder_accounts.set_payee(o.desk, o.obligation(key), item.ref, payee, from_now_on=o.chance(0.5))
    return bool(held)


def _truly_overpaid(o):
    for (key, who), account in o.accounts().items():
        sure = not (o.has_false_marks(key, who) or account.with_bank) and all(map(o.is_known, o.lines_of(key, who)))
        if account.overpaid and sure and key in o.due.debts and o.due.is_up_to_date(o.due.debts[key]):
            yield key, who


def settle_overpayment(o, ways=("refund", "refund by hand", "write off", "set off", "set off")):
    if not o.bank.is_quiet or not (found := o.pick(_truly_overpaid(o))):
        return False
    (key, who), account, way = found, o.accounts()[found], o.pick(ways)
    o.note(way, key, who, account.overpaid)
    whose = o.obligation(key), account.ref.holder_id
    if way == "set off":
        overpayments.set_off(o.desk, *whose)
    elif way == "write off":
        overpayments.write_off(o.desk, *whose, "made up")
        o.told.settled[found] -= account.overpaid
    else:
        purpose = "Возврат излишне полученных средств"
        line = o.bank.post(o.today, False, account.overpaid, o.party(who), purpose, "refund", key, who)
        o.backup = None  # the refund is of this register, and the model does not follow one through a restore
        if way == "refund by hand":
            overpayments.record_refund(o.desk, *whose, o.today)
            o.told.by_hand.add(line.id)
        else:
            load_everything(o)
    return True


def close_period(o):
    through = o.today - timedelta(o.pick((0, 1, 1, o.today.day)))
    if o.told.closed and through <= o.told.closed[0]:
        return False
    o.note("close through", through)
    o.told.closed = through, journal.closed_figures(o.desk, through)
    closing.close_period(o.desk, through)
    return True


def reopen_period(o):
    if not o.told.closed:
        return False
    through = o.told.closed[0] - timedelta(o.pick((1, 3, 100)))
    o.note("reopen after", through)
    o.told.closed = through, journal.closed_figures(o.desk, through)
    closing.reopen(o.desk, through + timedelta(1), "made up")
    return True


def back_up(o):
    o.note("back up")
    (o.folder / "backup.bondoffice").unlink(missing_ok=True)
    safety.back_up(o.desk, o.folder / "backup.bondoffice")
    o.backup, o.to_enter_again = deepcopy((o.told, o.due.registers)), []
    return True


def _deal_with_lost_orders(o):
    for sent in lost_orders.lost_batches(o.desk):
        if sent.orders[0].order.number in o.unsent:
            recover_orders.dismiss(o.desk, sent, "made up")
        else:
            recover_orders.take_in(o.desk, sent)
    o.told.marks |= {n: True for n in o.typed.values() if o.book_orders()[n].marks}


def restore(o):
    if not o.backup:
        return False
    o.note("restore")
    o.desk.close()
    o.use(safety.restore(o.desk.book.path, o.folder / "backup.bondoffice", o.today))
    held = o.told.held
    o.told, o.due.registers = deepcopy(o.backup)
    o.told.held |= held  # a restore lifts no hold
    for action in o.to_enter_again:
        action()
    if lost_orders.lost_batches(o.desk):
        assert not write_orders(o, True), "orders were exported while others were lost"
    _deal_with_lost_orders(o)
    return True


def reopen(o):
    o.note("reopen")
    before, data = invariants.figures(o), o.desk.book.db.conn.serialize()
    o.desk.close()
    o.use(Desk(o.desk.book.path, o.today))
    assert o.desk.book.db.conn.serialize() == data, "opening the book changed it"
    assert invariants.figures(o) == before, "the figures differ once the book is opened again"
    return True


def enter_both_ways(o):
    """The same marks and statements go into a copy of the book, in the opposite order."""
    if all(map(o.is_known, o.bank.lines)):
        return False
    entries = [(_load, _some_days(o)) for _statement in range(2)]
    for order in _open_orders(o):
        if not o.is_excused(order.key, order.who) and (mark := o.pick(_true_marks(o, order))) and o.chance(0.6):
            entries.append((_mark, (order, *mark)))
    o.random.shuffle(entries)
    twin = copy(o)
    twin.told, twin.log = deepcopy(o.told), []
    path = o.folder / f"twin-{len(o.log)}.bondoffice"
    path.write_bytes(o.desk.book.db.conn.serialize())
    twin.use(Desk(path, o.today))
    try:
        for office, ordered in ((o, entries), (twin, entries[::-1])):
            for action, arguments in ordered:
                action(office, *arguments)
            settle_lines(office)
        ours, theirs = invariants.holders_balances(o), invariants.holders_balances(twin)
        assert ours == theirs, f"the order of entry changed the balances: {twin.log}"
    finally:
        twin.desk.close()
    return True
