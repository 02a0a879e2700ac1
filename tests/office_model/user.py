"""What the issuers, the bank and the user do. Each gives a false value where it has nothing to act on."""

from dataclasses import replace
from decimal import Decimal

from bondoffice.core.common.problems import InputError
from bondoffice.core.ledger.deal_money import DealDay
from bondoffice.core.ledger.funding import Share
from bondoffice.services.accounts import closing, returns
from bondoffice.services.approval import approval
from bondoffice.services.bank import hand_marks, matching_by_hand, orders, statements
from bondoffice.services.holders import holder_accounts
from bondoffice.services.ledger import issuers_money, ledger, money_in
from bondoffice.services.ledger.holder_lists import save_list
from tests.ledger_model import journal
from tests.ledger_model.bank import US, Party, read_orders
from tests.ledger_model.due import DEPOSITORY, KOPECK, ZERO, down
from tests.ledger_model.journal import some
from tests.ledger_model.office import HOLDERS, WHOSE_INN
from tests.office_model import expected, invariants
from tests.office_model.office import DAY, FIRST, MAIN, SECOND, Loaded, Transfer, days


def _lacking(o, coupon):
    return 0 if coupon.bonds.is_ours else coupon.gross() - o.funded(coupon)


def _some_sum(o, most):
    return Decimal(o.random.randrange(int(most) * 10, int(most) * 90)) / 100


def _transfer(o, shares, rest=ZERO):
    coupon, account = next(iter(shares)), o.pick((MAIN, MAIN, SECOND))
    amount, transfer = sum(shares.values()) + rest, Transfer(o.purses[coupon.bonds.issuer], shares, rest)
    purpose = o.pick(("Для выплаты владельцам", f"Купон {coupon.number} по облигациям {coupon.bonds.number}"))
    line = o.banks[account].post(o.today, False, amount, coupon.bonds.issuer, purpose, "funding", transfer)
    o.note("money in", shares, rest, account[-3:], by_hand := o.chance(0.4) and not rest)
    if by_hand:
        for own, share in shares.items():
            money_in.record_money_in(o.desk, *o.payment(own), o.today, share)
        o.told[account].by_hand[line.id] = o.today


def send_money(o):
    """The issuer's: short, in full, for several coupons at once, or with our fee."""
    near = [item for item in o.coupons if _lacking(o, item) and item.pay_day <= o.today + DAY * 5]
    if not (coupon := o.pick(near)):
        return False
    if not o.funded(coupon) and o.chance(0.2):
        _transfer(o, {coupon: _some_sum(o, coupon.gross())})
    else:
        together = [item for item in near if item.bonds.issuer == coupon.bonds.issuer] if o.chance(0.6) else [coupon]
        _transfer(o, {item: _lacking(o, item) for item in together}, _some_sum(o, 5000) if o.chance(0.35) else ZERO)
    return True


def send_the_rest(o):
    for issuer in o.purses:
        if shares := some({item: _lacking(o, item) for item in o.coupons if item.bonds.issuer == issuer}):
            _transfer(o, shares)


def _is_refused(o, action, *arguments):
    before = o.desk.book.db.conn.serialize()
    try:
        action(o.desk, *arguments)
    except InputError:
        return o.desk.book.db.conn.serialize() == before
    return False


def charge_fee(o):
    if not (purse := o.pick(purse for purse in o.purses.values() if o.unassigned(purse))):
        return False
    most = o.unassigned(purse)
    amount = o.pick((most, down(most / 2) or most))
    o.note("fee", purse, amount)
    assert _is_refused(o, issuers_money.charge_fee, purse.issuer_id, o.today, most + KOPECK), "a fee took too much"
    purse.fees[issuers_money.charge_fee(o.desk, purse.issuer_id, o.today, amount)] = o.today, amount
    return True


def return_money(o):
    """What is unassigned goes back to its issuer by an order, which the bank treats like any other."""
    if not (purse := o.pick(purse for purse in o.purses.values() if o.unassigned(purse) > 0)):
        return False
    account, path, most = o.pick(o.banks), o.folder / "orders.txt", o.unassigned(purse)
    path.unlink(missing_ok=True)
    options = replace(orders.usual_options(o.desk, o.today), account=account, purpose="")
    too_much = returns.Returnable(most + KOPECK)
    assert _is_refused(o, returns.return_to_issuer, purse.issuer_id, too_much, options, path), "too much went back"
    made = returns.return_to_issuer(o.desk, purse.issuer_id, returns.Returnable(most), options, path)
    (order,) = read_orders(path, account)
    assert (order.amount, order.party[1:]) == (most, purse.issuer[1:]), f"{order} is not {purse}'s money"
    o.note("return", account[-3:], order.number, purse, most)
    order.key, o.told[account].orders[order.number] = purse, made.id
    o.banks[account].accept([order])
    return True


def take_back_fee(o):
    if found := o.pick((purse, key) for purse in o.purses.values() for key in purse.fees):
        o.note("take back the fee", found[0], found[0].fees.pop(found[1]))
        issuers_money.take_back_fee(o.desk, found[0].issuer_id, found[1], "made up")
    return found


def assign(o):
    """What one credit has left over goes towards a coupon that nothing has come for."""
    purse = o.pick(purse for purse in o.purses.values() if o.unassigned(purse) and len(o.spare(purse)) == 1)
    empty = [item for item in o.coupons if not item.bonds.is_ours and not o.funded(item)]
    if not (purse and (coupon := o.pick(empty))):
        return False
    amount, (line,) = o.unassigned(purse), o.spare(purse)
    shares = [Share(coupon.bonds.id, coupon.key, amount)]
    o.note("assign", purse, amount, coupon)
    if coupon.bonds.issuer != purse.issuer:
        assert _is_refused(o, issuers_money.assign, purse.issuer_id, shares), "another's money was assigned"
        return False
    issuers_money.assign(o.desk, purse.issuer_id, shares)
    line.key.shares[coupon], line.key.rest = amount, line.key.rest - amount
    return True


def _match_transfer(o, line_id, line):
    purse, shares = line.key.purse, []
    if other := o.pick(i for i in o.coupons if i.bonds.issuer != purse.issuer and _lacking(o, i)):
        assert _is_refused(o, matching_by_hand.match_as_money_in, line_id, *o.payment(other)), "another's money went"
    for coupon, amount in line.key.shares.items():
        shares += issuers_money.shares_for(o.desk, *o.payment(coupon), amount)
    waiting = (i for own, told in o.told.items() for i in o.banks[own].lines if i.id in told.by_hand and i is not line)
    alike = any(i.kind == "funding" and i.key.purse is purse and abs(i.day - line.day) <= DAY * 5 for i in waiting)
    reason = "another transfer" if alike and line.key.rest else ""
    matching_by_hand.match_to_issuer(o.desk, line_id, purse.issuer_id, shares, reason)


def other_business(o):
    account, amount = o.pick(o.banks), Decimal(o.random.randrange(100, 10**6)) / 100 + Decimal("0.01")
    bank, kind = o.banks[account], o.pick(("look-alike", "bank's fee", "depository's fee", "transfer", "services"))
    o.note("other business:", kind, account[-3:])
    if kind == "look-alike":
        bank.do_other_business(o.today)
    elif kind == "bank's fee":
        bank.post(o.today, True, amount, Party("Банк", "", "70601810000000000001"), "Комиссия за платежи", "other")
    elif kind == "depository's fee":
        holder = HOLDERS[DEPOSITORY]
        bank.post(o.today, True, amount, Party(holder.name, holder.inn, holder.account), "Услуги за месяц", "other")
    elif kind == "transfer":
        other = SECOND if account == MAIN else MAIN
        bank.post(o.today, True, amount, US._replace(account=other), "Перевод своих средств", "other", number=555)
        o.banks[other].post(o.today, False, amount, US._replace(account=account), "Перевод своих средств", "other")
    else:
        bank.post(o.today, False, amount, o.pick(o.issues[:2]).issuer, "За консультацию", "other")
    return True


def bank_works(o, trouble=0.3):
    if busy := [bank for bank in o.banks.values() if not bank.is_quiet]:
        o.note("the bank works")
    for bank in busy:
        bank.work(o.today, trouble)
    return busy


def approve(o):
    if not (coupon := o.pick(item for item in o.coupons if not item.approved and item.pay_day <= o.today)):
        return False
    o.note("approve", coupon)
    if not coupon.bonds.is_ours:
        lines = [HOLDERS[who]._replace(quantity=bonds) for who, bonds in coupon.bonds.holdings.items()]
        save_list(o.desk, *o.payment(coupon), lines)
    for item in approval.approve(o.desk, coupon.bonds.id, coupon.key, o.today, confirm=True).lines:
        who = WHOSE_INN[item.line.holder.inn]
        # Tax is rounded on the year's income, and a part paid across the year's end leaves that with kopecks.
        assert abs(item.line.tax - coupon.flat_tax(who)) <= (o.today.year > FIRST.year), f"{who}'s tax is wrong"
        coupon.taxes[who] = item.line.tax
    coupon.approved = o.today
    return True


def cancel(o):
    sent = {order.key for _account, order in o.orders()}
    if coupon := o.pick(item for item in o.coupons if item.approved and item not in sent):
        o.note("cancel", coupon)
        (register,) = ledger.active_registers(o.desk, coupon.bonds.id, coupon.key)
        approval.cancel_register(o.desk, register, "made up")
        coupon.approved = None
    return coupon


def export(o, surely=False):
    """Now and then the user ticks that no money has come, and pays with our own."""
    ready = [item for item in orders.ready_to_send(o.desk) if not item.stopped]
    unfunded = {
        o.coupon_of(i.obligation_id) for i in ready if any(d.kind == "no-funds" for d in i.evidence.at_export())
    }
    ticked = unfunded if o.chance(0.2) else set()
    with_tax, account, path = surely or o.chance(0.6), o.pick((MAIN, MAIN, SECOND)), o.folder / "orders.txt"
    going = (item.obligation_id for item in ready if item.amount or with_tax)
    if not (only := [key for key in going if o.coupon_of(key) not in unfunded - ticked]):
        return False
    path.unlink(missing_ok=True)
    options = replace(orders.usual_options(o.desk, o.today), account=account, with_tax=with_tax)
    made = orders.export_orders(o.desk, options, path, only)
    sent = read_orders(path, account)
    for order, known in zip(sent, made, strict=True):
        order.key, order.who = o.coupon_of(known.obligation_id), WHOSE_INN[order.party.inn]
        o.told[account].orders[order.number] = known.id
    o.note("export", account[-3:], [(order.number, order.key, order.who, str(order.amount)) for order in sent])
    o.banks[account].accept(sent)
    invariants.money_is_kept_apart(o, sent, ticked)
    return True


def mark(o):
    """What the bank's own program shows of an order that went whole. A debit's day may be mistaken."""

    def is_news(account, order):
        return order.lines and order.lines[0].amount == order.amount and not o.is_known(account, order.lines[-1])

    if not (found := o.pick(item for item in o.orders() if is_news(*item))):
        return False
    (account, order), told = found, o.told[found[0]]
    debit, *back = order.lines
    if not o.is_known(account, debit):
        day = told.by_hand[debit.id] = debit.day if back or o.chance(0.7) else o.pick((order.day, o.today))
        o.note("mark paid", order.number, day)
        hand_marks.mark_paid(o.desk, [told.orders[order.number]], day)
    for line in back if debit.id in told.by_hand and told.by_hand[debit.id] == debit.day else ():
        o.note("mark returned", order.number, line.day)
        hand_marks.mark_returned(o.desk, told.orders[order.number], line.day, "made up")
        told.by_hand[line.id] = line.day
    return True


def send_again(o):
    """Record the bank's refusals, and confirm the accounts that money came back from."""
    busy = False
    for account, order in o.orders():
        told = o.told[account]
        if order.refused and order.number not in told.refusals and all(o.is_matched(account, i) for i in order.lines):
            o.note("mark refused", order.number)
            hand_marks.mark_refused(o.desk, [told.orders[order.number]], o.today, "made up")
            told.refusals.add(order.number)
            busy = True
    failed = (i.key for _own, i in o.orders() if i.key in o.coupons and (i.refused or i.moved(False)))
    for coupon in dict.fromkeys(failed):
        found = ledger.ledger_of(o.desk, o.desk.issue(coupon.bonds.id), coupon.key)
        for item in (item for own in found.accounts for item in own.sendable if item.hold == "returned"):
            o.note("confirm the account", coupon, item.payee.name)
            holder_accounts.set_payee(o.desk, found.obligation_id, item.ref, item.payee, from_now_on=False)
            busy = True
    return busy


def _load(o, account, data):
    path = o.folder / "statement.txt"
    path.write_bytes(data)
    assert not statements.load_statement(o.desk, path).warnings
    invariants.lines_are_read_right(o)


def load(o, account, first, last, balances=True):
    o.note("statement", account[-3:], first, last, "" if balances else "with no balances")
    bank, told = o.banks[account], o.told[account]
    lines = [line for line in bank.lines if first <= line.day <= last]
    told.verdicts |= {line.id: "new" for line in lines if line.id not in told.verdicts}
    told.statements.append(Loaded(first, last, balances, len(lines)))
    told.files.append(bank.statement(first, last, o.today, account, balances))
    _load(o, account, told.files[-1])


def load_statement(o):
    """The next in turn, one that overlaps the last or skips some days, or any at all. Today's may be incomplete."""
    account = o.pick((MAIN, MAIN, SECOND))
    reached = max((item.last for item in o.told[account].statements), default=FIRST - DAY)
    first = o.pick((reached + DAY,) * 3 + (reached - DAY * 2, reached + DAY * 3, o.pick(days(FIRST, o.today))))
    first = min(max(first, FIRST), o.today)
    last = max(o.pick((o.today, o.today, o.today - DAY, o.pick(days(first, o.today)))), first)
    load(o, account, first, last, o.chance(0.9))
    return o.chance(0.4) or settle_lines(o) or True


def load_again(o):
    if found := o.pick((account, data) for account, told in o.told.items() for data in told.files):
        o.note("the same statement again", found[0][-3:], o.told[found[0]].files.index(found[1]))
        _load(o, *found)
    return found


def settle_lines(o):
    waiting = [(own, line) for own, line in o.lines() if o.told[own].verdicts.get(line.id) == "unmatched"]
    for account, line in sorted(waiting, key=lambda item: not item[1].debit):
        o.note("settle", account[-3:], line.kind, line.key, line.who, line.order, line.signed)
        told = o.told[account]
        if line.kind == "other":
            matching_by_hand.set_aside(o.desk, [told.book_ids[line.id]], "made up")
        elif line.kind == "deal":
            matching_by_hand.match_to_deal(o.desk, told.book_ids[line.id], DealDay(line.key.id, line.day))
        elif line.kind == "funding":
            _match_transfer(o, told.book_ids[line.id], line)
        else:
            matching_by_hand.match_to_order(o.desk, told.book_ids[line.id], told.orders[line.order])
    if waiting:
        invariants.lines_are_read_right(o)
    return bool(waiting)


def take_back_match(o):
    """The line then waits again, for as long as the user leaves it."""

    def stands_alone(account, line):
        if line.kind == "funding":
            return not (line.key.purse.fees or o.returns(line.key.purse))
        return not line.order or (len(o.banks[account].orders[line.order].lines) == 1 and o.banks[account].is_quiet)

    if found := o.pick(item for item in o.lines() if o.is_matched(*item) and stands_alone(*item)):
        o.note("take back the match", found[0][-3:], found[1].kind, found[1].key, found[1].signed)
        matching_by_hand.take_back_match(o.desk, o.told[found[0]].book_ids[found[1].id], "made up")
        invariants.lines_are_read_right(o)
    return found


def _closed_through(o, last):
    o.printed = journal.closed_figures(o.desk, last)
    expected.close_through(o, last)


def close_period(o):
    last = o.today - DAY * o.pick((o.today.day, o.today.day, 0, 1, 5))
    o.note("close through", last)
    if o.closed and last <= o.closed:
        assert _is_refused(o, closing.close_period, last), "a period was closed twice"
        return False
    _closed_through(o, last)
    invariants.closing_shows_what_is_amiss(o, last, closing.close_period(o.desk, last))
    return True


def reopen(o):
    if not o.closed:
        return False
    since = o.closed - DAY * o.pick((0, 3, o.closed.day - 1, 60))
    o.note("reopen from", since)
    _closed_through(o, since - DAY)
    closing.reopen(o.desk, since, "made up")
    return True
