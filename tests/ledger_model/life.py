"""What happens to the issue, and the registers that the user makes of it."""

from functools import partial

from bondoffice.core.life import events as ev
from bondoffice.services.approval import approval
from bondoffice.services.issues import operations
from bondoffice.services.issues.issues import save_issue
from bondoffice.services.ledger import ledger, money_in
from bondoffice.services.ledger.holder_lists import save_list
from bondoffice.services.registers.register_preview import usual_pay_day
from tests.ledger_model.due import DAYS, DEMAND_DAY, DEMANDED, DEPOSITORY, ENDS, FACE, PUT_DAY, ZERO, Debt, down
from tests.ledger_model.office import GUARANTOR, HOLDERS, ISSUER, RATES


def _record(o, event):
    o.note(event)
    return o.enter(lambda: operations.record(o.desk, o.issue_id, event))


def tender(who, bonds):
    holder = HOLDERS[who]._asdict()
    return ev.Tender(**{name: holder[name] for name in ev.Tender._fields if name in holder} | {"quantity": bonds})


def _load_list(o, debt):
    if o.role != "issuer":
        lines = [HOLDERS[who]._replace(quantity=bonds) for who, bonds in debt.bonds.items() if bonds]
        o.note("list", debt.key, debt.bonds)
        o.enter(lambda: save_list(o.desk, o.issue, o.issue.payment(debt.key), lines))


def _go_to(o, day):
    """Weeks pass, so the bank finishes what it has."""
    while (day - o.today).days > 10 and not o.bank.is_quiet:
        o.bank.work(o.today)
    o.wait((day - o.today).days)


def _fall_due(o, debt):
    o.due.debts[debt.key] = debt
    fate = o.pick(("usual", "usual", "usual", "short", "missed", "missed", "outside"))
    o.note("falls due", debt.key, fate)
    if fate == "outside":
        debt.outside = True
        approval.approve(o.desk, o.issue_id, debt.key, o.today, already_paid=True, confirm=True)
        o.due.approve(debt, already_paid=True)
        o.backup = None  # the model does not follow a register through a restore
    elif fate == "missed":
        if o.chance(0.5):
            approve(o, debt)
        debt.missed = debt.short = True
        _record(o, ev.Missed(o.today, debt.key, "made up"))
        if not debt.is_coupon:
            for who, bonds in debt.bonds.items():
                o.holdings[who] += bonds
    else:
        if o.role != "issuer" and (fate == "short" or o.chance(0.6)):
            debt.short = fate == "short"
            _send_money(o, debt, down(o.due.whole(debt) * (o.random.randint(10, 90) if debt.short else 100) / 100))
        approve(o, debt)


def coupon_falls_due(o, number):
    _go_to(o, ENDS[number])
    principal = FACE if number == len(ENDS) else ZERO
    debt = Debt(f"coupon:{number}", ENDS[number], number, DAYS, principal, dict(o.holdings), o.taxed)
    _load_list(o, debt)
    _fall_due(o, debt)


def _sellers(o):
    unpaid = [debt.bonds for debt in o.due.debts.values() if not debt.is_coupon and still_late(o, debt)]
    free = {who: bonds - sum(sold.get(who, 0) for sold in unpaid) for who, bonds in o.holdings.items()}
    who = o.pick(who for who, bonds in free.items() if bonds)
    bonds = o.pick((free[who], o.random.randint(1, free[who])))
    o.holdings[who] -= bonds
    return {who: bonds}, (tender(who, bonds),)


def put_falls_due(o):
    _go_to(o, PUT_DAY)
    bonds, tenders = _sellers(o)
    _record(o, ev.Tenders(ENDS[1], "put:1", tenders, holdings_checked=True))
    _fall_due(o, Debt("put:1", PUT_DAY, 2, (PUT_DAY - ENDS[1]).days, FACE, bonds, False))


def demand_falls_due(o):
    _go_to(o, DEMAND_DAY)
    bonds, tenders = _sellers(o)
    right = _record(o, ev.DemandRight(DEMANDED, "made up", material=True))
    _record(o, ev.Demands(DEMANDED, right, tenders, holdings_checked=True))
    days = (DEMAND_DAY - ENDS[2]).days
    _fall_due(o, Debt(f"demand:{right}:{DEMANDED}", DEMAND_DAY, 3, days, FACE, bonds, o.taxed))


def late_tender(o):
    """It was in time, and is entered after the put's register."""
    debt = o.due.debts.get("put:1")
    if debt and not debt.missed and "coupon:2" not in o.due.debts and sum(map(bool, o.holdings.values())) > 2:
        bonds, tenders = _sellers(o)
        _record(o, ev.Tenders(ENDS[1], "put:1", tenders, holdings_checked=True))
        for who, more in bonds.items():
            debt.bonds[who] = debt.bonds.get(who, 0) + more
        return True
    return False


def approve(o, debt=None):
    debt = debt or o.pick(debt for debt in o.due.debts.values() if needs_approval(o, debt))
    if not debt:
        return False
    day = max(o.today, usual_pay_day(o.desk, o.issue, o.issue.payment(debt.key)))
    o.note("approve", debt.key, day)
    approval.approve(o.desk, o.issue_id, debt.key, day, confirm=True)
    o.due.approve(debt)
    o.review_write_offs()
    return True


def needs_approval(o, debt):
    changes = ledger.standing_of(o.desk, o.issue, o.issue.payment(debt.key)).record.changes
    return bool(changes) or not (o.due.of(debt.key) or not any(map(any, o.due.target(debt).values())))


def approve_again(o):
    debt = o.pick(debt for debt in o.due.debts.values() if not needs_approval(o, debt))
    if debt:
        o.note("approve again", debt.key)
        assert o.attempt(partial(approval.approve, confirm=True), o.issue_id, debt.key), (
            "one register was approved twice"
        )
    return debt


def correct_list(o):
    debts = (debt for debt in o.due.debts.values() if debt.is_coupon and not o.due.guarantees(debt.key))
    if o.role == "issuer" or not (debt := o.pick(debts)):
        return False
    giver = o.pick(who for who, bonds in debt.bonds.items() if bonds)
    taker = o.pick(who for who in "ABCD" if who != giver)
    bonds = o.pick((debt.bonds[giver], o.random.randint(1, debt.bonds[giver])))
    debt.bonds[giver] -= bonds
    debt.bonds[taker] = debt.bonds.get(taker, 0) + bonds
    _load_list(o, debt)
    return o.chance(0.4) or not needs_approval(o, debt) or approve(o, debt)


def correct_rate(o):
    missed = {debt.period for debt in o.due.debts.values() if debt.missed}
    if not (period := o.pick(sorted({debt.period for debt in o.due.debts.values()} - missed))):
        return False
    o.due.rates[period] = o.pick(rate for rate in RATES if rate != o.due.rates[period])
    o.note("rate", period, o.due.rates[period])
    terms = o.terms()
    o.enter(lambda: save_issue(o.desk, terms, o.issue_id))
    return o.chance(0.4) or approve(o) or True


def _send_money(o, debt, amount):
    payer, day = GUARANTOR if debt.covers else ISSUER, o.today
    line = o.bank.post(day, False, amount, payer, "Для выплаты владельцам облигаций", "funding", debt.key)

    def record():
        money_in.record_money_in(o.desk, o.issue, o.issue.payment(debt.key), day, amount)
        o.told.by_hand.add(line.id)

    by_hand = not debt.missed and (o.chance(0.5) or (debt.short and bool(o.funding(debt.key)[1:])))
    o.note("money in", debt.key, amount, "by hand" * by_hand)
    if by_hand:
        o.enter(record)


def fund(o, debt=None):
    """The issuer or the guarantor sends what the approved registers still lack."""
    debt = debt or o.pick(o.due.debts.values())
    if o.role == "issuer" or not debt or debt.missed:
        return False
    needed = sum(line.income + line.principal for line in o.due.through_the_book(debt.key))
    if (lacking := needed - sum(line.amount for line in o.funding(debt.key))) > 0:
        _send_money(o, debt, lacking)
    return lacking > 0


def still_late(o, debt):
    return o.due.whole(debt) - debt.late_money - o.due.guaranteed(debt.key) if debt.missed else ZERO


def pay_late(o, debt=None):
    whole = debt is not None
    if not (debt := debt or o.pick(debt for debt in o.due.debts.values() if still_late(o, debt))):
        return False
    owed = amount = still_late(o, debt)
    sent = [order for order in o.bank.orders.values() if order.key == debt.key]
    account = o.accounts().get((debt.key, DEPOSITORY))
    if o.role == "issuer" and (sent or (account and account.paid > o.paid_elsewhere[debt.key])):
        # We record our own orders as the late payment, on the day that they come to all of it.
        if o.received(debt.key, DEPOSITORY) + o.on_the_way(debt.key, DEPOSITORY) < debt.late_money + owed:
            return False
    else:
        if not whole and not o.due.guarantees(debt.key) and o.chance(0.6):
            amount = down(owed * o.random.randint(10, 90) / 100)
        if o.role != "issuer":
            _send_money(o, debt, amount)
        elif o.due.of(debt.key):
            o.paid_elsewhere[debt.key] += amount
        else:
            return False
    debt.late_money += amount
    _record(o, ev.LatePayment(o.today, debt.key, None if amount == owed and o.chance(0.5) else amount * o.scale))
    if amount == owed and not debt.is_coupon:
        for who, bonds in debt.bonds.items():
            o.holdings[who] -= bonds
    return True


def claim(o):
    """A holder claims on the guarantor, whose register is approved at once, and now and then cancelled."""
    debts = (d for d in o.due.debts.values() if d.is_coupon and still_late(o, d) and (o.today - d.day).days < 89)
    if o.role == "depository" or not (debt := o.pick(debts)):
        return False
    met = {who for other in o.due.guarantees(debt.key) for who in other.sums}
    who = o.pick(who for who, bonds in debt.bonds.items() if bonds and who not in met)
    sent = o.role == "issuer" and any(order.key == debt.key for order in o.bank.orders.values())
    if not who or sent or (o.due.of(debt.key) and not o.due.is_up_to_date(debt)):
        return False
    if any(register.kind == "void" for register in o.due.of(debt.key)):
        return False
    o.wait(1)
    o.backup = None
    number = _record(o, ev.Claims(o.today, debt.key, (tender(who, debt.bonds[who]),)))
    sums = {who: o.due.claim(debt, who)}
    paid = Debt(f"guarantee:{number}", o.today, debt.period, 0, ZERO, {}, o.taxed, covers=debt.key, sums=sums)
    refusal = o.attempt(partial(approval.approve, confirm=True), o.issue_id, paid.key, o.today)
    if refusal:
        account = o.accounts()[debt.key, who if o.role != "issuer" else DEPOSITORY]
        left = account.due - sum(sums[who])
        assert account.paid + account.with_bank > left * (1 - account.tax / account.due) + 1, refusal
    else:
        o.due.debts[paid.key] = paid
        o.due.approve(paid, already_paid=o.role == "issuer")
        if o.role == "issuer" or o.chance(0.8):
            return True
        o.note("cancel", paid.key)
        approval.cancel_register(o.desk, ledger.active_registers(o.desk, o.issue_id, paid.key)[-1], "made up")
        o.due.cancel(paid)
        del o.due.debts[paid.key]
    _record(o, ev.Decision(o.today, str(number), "refused", "made up"))
    return True


def cancel(o):
    debts = (d for d in o.due.debts.values() if o.due.of(d.key) and not (d.covers or d.outside))
    if not (debt := o.pick(debts)):
        return False
    register = [item for item in ledger.active_registers(o.desk, o.issue_id, debt.key) if item.kind != "guarantee"][-1]
    sent = [order for order in o.bank.orders.values() if order.key == debt.key]
    recalled = not any(order.lines for order in sent)
    o.note("cancel", debt.key, "recalled" * recalled)
    if not o.attempt(approval.cancel_register, register, "made up", recalled=recalled):
        o.due.cancel(debt)
        o.review_write_offs()
        for order in sent if recalled else ():
            if any(mark.kind == "refused" for mark in o.book_orders()[order.number].marks):
                o.bank.refuse(order)
                o.told.marks.setdefault(order.number, True)
    return True


def void(o):
    def is_voidable(key, who):
        debt = o.due.debts.get(key)
        return debt and o.due.gross(key, who) and not (debt.covers or debt.missed)

    if not (found := o.pick(item for item in o.accounts() if is_voidable(*item))):
        return False
    o.note("void", *found)
    if not o.attempt(approval.void_line, o.obligation(found[0]), o.accounts()[found].ref.holder_id, "made up"):
        o.due.void(*found)
    return True
