"""What must hold between the book, the bank and the model, and between the book's own pages."""

from collections import Counter, defaultdict
from datetime import date, timedelta

from bondoffice.core.accounts.turnover import Slice
from bondoffice.core.ledger.orders import dispute_over, progress_of
from bondoffice.services.accounts import accounting
from bondoffice.services.accounts.agreement import reconcile
from bondoffice.services.accounts.debts import debts_on
from bondoffice.services.bank import statements
from bondoffice.services.duties import agenda
from bondoffice.services.duties.plan import plan_of
from bondoffice.services.holders.holder_card import holder_card
from bondoffice.services.ledger import issuers_money, ledger
from bondoffice.services.ledger.balances import balances
from bondoffice.services.upkeep import book_check
from tests.ledger_model import journal
from tests.ledger_model.due import BUDGET, KOPECK, START
from tests.ledger_model.journal import some
from tests.ledger_model.office import WHOSE_INN

_EVER = accounting.Query(START + timedelta(1), date(2027, 12, 31))  # it leaves out the placement
_VERDICTS = {"order": ("paid", "paid-twice", "returned"), "refund": ("refund", "returned"), "funding": ("money-in",)}


def _rows(o, report):
    return accounting.REPORTS[report].make(o.desk, _EVER).rows


def holders_balances(o):
    return sorted(balances(o.desk, [o.issue]))


def figures(o):
    today = [(duty.key, duty.amount, state) for duty, state in agenda.to_do(o.desk)]
    return holders_balances(o), today, _rows(o, "debts"), _rows(o, "postings")


def paired_lines(o):
    """Each line in the book with the bank's own."""
    own = defaultdict(list)
    for line in o.bank.lines:
        own[line.day, line.debit, line.amount, line.number, line.party.account].append(line)
    pairs = []
    for match in statements.lines_between(o.desk, START, o.today):
        same = own[(*match.line[:4], match.line.party.account)]
        assert same, f"a line is in the book twice: {match.line}"
        pairs.append((match, same.pop(0)))
    return pairs


def matches_are_right(o):
    o.told.matched = set()
    for match, line in paired_lines(o):
        if match.verdict == "unmatched":
            continue
        o.told.matched.add(line.id)
        assert match.verdict in _VERDICTS.get(line.kind, ("set-aside", "other")), f"{line} was taken as {match.verdict}"
        if match.order:
            order = o.bank.orders[o.number_of(match.order)]
            assert (order.key, order.who) == (line.key, line.who), f"{line} was matched to order {order.number}"
            # Under the bank's own number, a debit is the same for both copies of a sum that was sent twice.
            is_alike = line.number != str(line.order) and o.is_excused(line.key, line.who)
            assert is_alike or line.order in (0, order.number), f"{line} was matched to order {order.number}"


def export_is_right(o, sent):
    """Called once the bank has the file."""
    for order in sent:
        key, who, debt = order.key, order.who, o.due.debts[order.key]
        assert o.due.is_up_to_date(debt), f"{key} went to the bank though its inputs had changed"
        assert who not in o.told.held, f"order {order.number} goes to {who}, who is held"
        if who != BUDGET and not o.is_excused(key, who):
            has, due = o.received(key, who) + o.on_the_way(key, who), o.due.net(key, who)
            assert has <= due, f"order {order.number} takes {who} to {has} of {key}, and {due} is due"
        theirs = [other for other in o.bank.orders.values() if other.key == key]
        if debt.short and o.role != "issuer" and not any(o.is_excused(key, other.who) for other in theirs):
            out = sum(other.waiting for other in theirs)
            out -= sum(line.signed for line in o.bank.lines if line.key == key and line.who)
            out += sum(o.off_the_bank(*item) for item in o.accounts() if item[0] == key)
            come = sum(line.amount for line in o.funding(key))
            assert out <= come or come >= o.due.gross(key), f"{out} of {key} has gone, and the issuer sent {come}"
    if any(order.who == BUDGET for order in sent):
        _tax_is_right(o, sent)


def _tax_is_right(o, sent):
    every = [order for order in o.bank.orders.values() if order.who == BUDGET]
    if any(o.is_excused(order.key, BUDGET) for order in every):
        return
    # Tax in excess comes off the next payment to the budget, once the book knows that it has arrived.
    earlier = (order for order in every if order not in sent)
    known = all(not order.waiting and all(map(o.is_known, order.lines)) for order in earlier)
    for key in {order.key for order in sent if order.who == BUDGET} | ({None} if known else set()):
        out = sum(i.moved(True) - i.moved(False) + i.waiting for i in every if key in (None, i.key))
        assert out <= o.due.tax(key, already_paid=False), f"too much tax was sent for {key}"


def _agrees_with_bank(o, key, who, account):
    orders, lines = o.orders_to(key, who), o.lines_of(key, who)
    if all(map(o.is_known, lines)) and not o.has_false_marks(key, who):
        assert account.paid == o.received(key, who), f"{key}, {who}: paid {account.paid}, not {o.received(key, who)}"
        waiting = o.on_the_way(key, who)
        most = waiting + sum(order.refused for order in orders)
        assert waiting <= account.with_bank <= most, f"{key}, {who}: {account.with_bank} is not with the bank"
    elif not any(order.number in o.told.marks for order in orders) and all(line.order for line in lines):
        seen = [-sum(line.signed for line in order.lines if o.is_known(line)) for order in orders]
        paid = sum(max(amount, 0) for amount in seen) + o.off_the_bank(key, who)
        assert account.paid == paid, f"{key}, {who}: paid {account.paid}, and the statements show {paid}"


def _accounts_are_right(o):
    accounts, set_off = o.accounts(), Counter()
    expected = {(r.key, line.who) for r in o.due.registers for line in r.lines if o.due.gross(r.key, line.who)}
    expected |= {(order.key, order.who) for order in o.bank.orders.values() if order.who != BUDGET}
    assert expected <= accounts.keys(), f"no account for {expected - accounts.keys()}"
    for (key, who), account in accounts.items():
        due = o.due.gross(key, who), o.due.tax(key, who)
        assert (account.due, account.tax) == due, f"{key}, {who}: due and tax {account.due, account.tax}, not {due}"
        # Each register rounds to a rouble, and may make up the rounding of the year so far.
        most = 2 * len(o.due.of(key)) * bool(o.due.statuses.get(who, "").endswith("person"))
        assert abs(account.tax - o.due.flat_tax(key, who)) <= most, f"{key}, {who}: the tax is {account.tax}"
        owed = sum(item.amount for item in account.sendable) + account.unfunded - account.overpaid
        assert due[0] - due[1] == account.paid + account.with_bank + owed and account.unfunded >= 0
        if o.role != "issuer" or o.due.of(key):
            _agrees_with_bank(o, key, who, account)
    for known in o.ledgers().values():
        for item in known.facts.settlements:
            set_off[item.ref.holder_id] += item.amount * (item.kind == "set-off")
    assert not some(set_off), "a set-off has one side"
    for balance in holders_balances(o):
        own = [account for (_key, who), account in accounts.items() if who == WHOSE_INN[balance.inn]]
        assert balance.due - balance.tax == balance.paid + balance.with_bank + balance.owed
        assert (balance.paid, balance.owed) == (sum(a.paid for a in own), sum(a.owed for a in own))


def _part_payments_are_shared(o):
    for key, debt in o.due.debts.items():
        own = {who: account for (other, who), account in o.accounts().items() if other == key}
        plain = len(o.due.of(key)) == 1 and not o.due.guarantees(key) and o.role != "issuer"
        plain = plain and not any(account.paid for account in own.values())  # a set-off has paid some already
        if not (debt.short and plain) or any(order.key == key for order in o.bank.orders.values()):
            continue
        come = min(sum(line.amount for line in o.funding(key)), o.due.gross(key))
        shares = {who: a.due - a.unfunded - a.unfunded_tax for who, a in own.items()}
        assert sum(shares.values()) == come, f"{key}: {come} has come, and is shared as {shares}"
        for who, share in shares.items():
            assert abs(share - come * o.due.gross(key, who) / o.due.gross(key)) < KOPECK, f"{key}: {shares}"


def _left_by_the_model(o, debt):
    own = [account for (key, _who), account in o.accounts().items() if key == debt.key]
    if o.due.of(debt.key):
        return sum(account.unpaid for account in own)
    paid = sum(account.paid for account in own)
    if o.role == "issuer":
        paid = max(paid, debt.late_money)
    return max(o.due.whole(debt) - o.due.guaranteed(debt.key) - paid, 0)


def _pages_agree(o):
    standings = {item.payment.key: item for item in ledger.standings_of(o.desk, o.issue)}
    for key, debt in o.due.debts.items():
        standing = standings[key]
        if o.due.of(key) and not o.due.is_up_to_date(debt):
            assert standing.state == "changed", f"{key} has changed, and is shown as {standing.state}"
        elif not standing.record.changes:
            assert standing.left == _left_by_the_model(o, debt), f"{key}: {standing.left} is not what is left"
    left = some({key: item.left for key, item in standings.items()})
    calendar = agenda.duties_between(o.desk, _EVER.first, _EVER.last)
    assert some({d.subject: d.amount for d in calendar if d.kind == "payment"}) == left, "the calendar differs"
    today = defaultdict(dict)
    for duty, _state in agenda.to_do(o.desk):
        today[duty.kind][duty.subject] = duty.amount
    near = {key: sum_ for key, sum_ in left.items() if standings[key].payment.payment_date <= o.today + agenda.AHEAD}
    shown = {key: today["payment"].get(key) or today["changed"].get(key) for key in near | today["payment"]}
    assert some(shown) == near, f"Today shows {shown}, and {near} is left"
    overpaid = Counter()
    for (key, _who), account in o.accounts().items():
        overpaid[key] += account.overpaid
    assert not any(map(o.due.of, today["unapproved"])), "Today asks for a register that there is"
    shown = today["overpaid"] | today["unapproved"]
    assert shown == some(overpaid), f"Today shows {shown} as overpaid, not {overpaid}"
    tax = ledger.tax_owed(o.desk)
    tax_left = sum(debt.left for debt in tax.debts)
    assert (
        sum(
            d.amount
            for d in calendar
            if d.kind == "personal-tax" and not d.done and standings[d.payment.key].record.registers
        )
        == tax_left
    )
    cash = plan_of(o.desk, _EVER.first, _EVER.last).sums
    assert cash.left + cash.arrears == sum(left.values()) + tax_left, "the cash differs"
    assert sum(row[4] for row in _rows(o, "cash-days")) == cash.left, "the cash report differs"
    _journal_agrees(o, standings)


def _journal_agrees(o, standings):
    """A few days ahead, since a register may be approved for one that has not come."""
    day = o.today + timedelta(5)
    ends, debts = journal.postings_balance(o.desk, day), debts_on(o.desk, Slice(START, day))
    journal.every_kopeck_is_named(o.desk, o.today)
    for account in ("holders", "tax", "tax-to-recover", "issuers"):
        listed = sum(debt.amount for debt in debts if debt.account == account)
        assert listed == -ends[account], f"the debts give {listed} on {account}, and the turnover {-ends[account]}"
    if o.role == "issuer":
        for key in (key for key, debt in o.due.debts.items() if not debt.covers):
            listed = sum(debt.amount for debt in debts if debt.whose.payment == key and debt.account == "holders")
            if not standings[key].record.changes:
                assert max(listed, 0) == standings[key].left, f"{key}: the debts give {listed}, and Payments differs"
        return
    listed = Counter()
    for debt in (debt for debt in debts if debt.account == "holders"):
        listed[debt.whose.payment, debt.holder_id] += debt.amount
    owed = {(key, a.ref.holder_id): a.owed + a.with_bank for (key, _who), a in o.accounts().items()}
    assert some(listed) == some(owed), f"the debts give {listed}, and the accounts {owed}"
    remitted = sum(progress_of(order).paid for order in o.book_orders().values() if order.tax_kind)
    withheld = o.due.tax(already_paid=False)
    assert ends["tax"] + ends["tax-to-recover"] == remitted - withheld, f"tax stands at {ends['tax']}"


def _nothing_kept_is_stale(o):
    found = [item for item in book_check.checks(o.desk) if item.faults and not item.doubt]
    assert not found, f"the kept copies are stale: {found}"


def _closed_days_are_unchanged(o):
    if o.told.closed:
        journal.closed_days_are_unchanged(o.desk, *o.told.closed)


def after_every_step(o):
    _accounts_are_right(o)
    _part_payments_are_shared(o)
    # Neither the book nor the day changes in a step of the bank's, so its pages are not read again.
    o.desk.memo("model-pages", lambda: (_nothing_kept_is_stale(o), _pages_agree(o), _closed_days_are_unchanged(o)))


def _is_disputed(o, key, who):
    spans = o.ledgers()[key].facts.statements
    return any(dispute_over(o.book_orders()[order.number], spans) for order in o.orders_to(key, who))


def mistakes_show(o):
    """With every statement in, whatever a false mark or a repeated file did is in plain view."""
    today = {(duty.kind, duty.subject) for duty, _state in agenda.to_do(o.desk)}
    for (key, who), account in o.accounts().items():
        if o.role == "issuer" and not o.due.of(key):
            continue
        if account.paid != o.received(key, who):
            assert _is_disputed(o, key, who) and ("disputed", key) in today, f"{key}, {who}: a false mark is hidden"
        elif account.paid > o.due.net(key, who):
            assert today & {("overpaid", key), ("unapproved", key)}, f"{key}, {who}: an overpayment is hidden"
    found = [item for item in book_check.checks(o.desk) if item.faults]
    assert all(item.doubt for item in found), found
    assert bool(found) == any(kind == "disputed" for kind, _key in today), "Check book and Today differ on disputes"


def _bank_agrees_daily(o):
    """With every statement in and every mark true. A closed day keeps what was known at its closing."""
    for day in sorted({o.today, *(line.day for line in o.bank.lines)}):
        (found,) = reconcile(o.desk, day)
        true = o.bank.balance(day)
        assert found.bank == true and not found.gaps, f"on {day} the bank has {true}: {found}"
        if not o.told.closed or day > o.told.closed[0]:
            # The model's bank never shows the placement, which stays itemised unless the statements begin after it.
            placed = sum(item.amount for item in found.marks if item.entry.kind == "deal")
            assert placed in (0, 1_000_000)
            assert found.book == true + placed, f"on {day} the bank has {true}: {found}"


def all_is_closed(o):
    for key, debt in o.due.debts.items():
        for who in o.due.target(debt):
            assert o.received(key, who) == o.due.net(key, who), f"{key}: {who} ends with {o.received(key, who)}"
    assert all(balance.owed == balance.with_bank == 0 for balance in holders_balances(o))
    for holder_id in {account.ref.holder_id for account in o.accounts().values()}:
        for item in holder_card(o.desk, holder_id).payments:
            kept = item.account.paid + item.account.written_off
            assert sum(item.paid_on.values()) == kept, f"the card's days give {item.paid_on}, not {kept}"
    assert not [item for item in book_check.checks(o.desk) if item.faults]
    assert not [match for match in statements.exceptions(o.desk) if not (match.order and match.order.tax_kind)]
    _bank_agrees_daily(o)
    ends = journal.postings_balance(o.desk, o.today + timedelta(5))
    assert ends["unexplained"] == 0
    if o.role == "issuer":
        guarantors = sum(o.due.gross(key) for key, debt in o.due.debts.items() if debt.covers)
        assert ends["holders"] == -guarantors, f"holders ends at {ends['holders']}"
        voided = {register.key for register in o.due.registers if register.kind == "void"}
        unpaid = sum(debt.principal * sum(debt.bonds.values()) for key, debt in o.due.debts.items() if key in voided)
        assert (ends["debt"], ends["interest"]) == (-unpaid, 0), f"the issue leaves {ends}"
        return
    lines = o.due.through_the_book()
    remitted = -sum(line.signed for line in o.bank.lines if line.who == BUDGET)
    assert ends["tax"] == remitted - o.due.tax(already_paid=False) >= 0, f"tax ends at {ends['tax']}"
    assert ends["holders"] == ends["tax-to-recover"] == 0, f"the accounts end at {ends}"
    funded = sum(line.amount for line in o.bank.lines if line.kind == "funding")
    assert ends["issuers"] == sum(line.income + line.principal for line in lines) - funded
    # A payment takes no more of a credit than it lacks at the time, and the rest stays unassigned.
    known = {key: ledger.summary_of(o.desk, o.issue, key).money_in for key in o.due.debts}
    assert sum(known.values()) + issuers_money.unassigned(o.desk, o.issue.issuer_id) == funded
    for key, amount in known.items():
        assert amount <= sum(line.amount for line in o.funding(key)), f"{key} has another payment's money"
