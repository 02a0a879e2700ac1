"""The journal that the book should have, from the bank's own lines and what the user has entered.

It shares no code with the program's. A sum is positive for a debit.
"""

from collections import Counter
from datetime import timedelta
from typing import NamedTuple

from tests.ledger_model.due import BUDGET, FACE
from tests.ledger_model.journal import some
from tests.office_model.office import A_DAY, DAY, MAIN, PERIOD, Bonds, Coupon, Purse, days


class Account(NamedTuple):
    name: str
    of: Coupon | Bonds | Purse | None = None
    who: str = ""  # a holder, or for the bank our account

    @property
    def bonds(self):
        return self.of.bonds if isinstance(self.of, Coupon) else self.of

    @property
    def issuer(self):
        return self.of and self.bonds.issuer


def _bank(account):
    return Account("bank", None, account)


def _against(line):
    if line.kind == "other":
        return [(Account("other"), line.signed)]
    if line.kind == "deal":
        return []  # the placement has moved the bank already
    if line.kind == "funding":
        parts = *line.key.shares.items(), (line.key.purse, line.key.rest)
        return [(Account("issuers", of), amount) for of, amount in parts]
    return [(_payee(line), line.signed)]


def _payee(order):
    if isinstance(order.key, Purse):
        return Account("issuers", order.key)
    return Account("tax", order.key) if order.who == BUDGET else Account("holders", order.key, order.who)


def _fees(o):
    for purse in o.purses.values():
        for day, amount in purse.fees.values():
            yield day, Account("issuers", purse), Account("income", purse), amount


def _registers(o):
    for coupon in (coupon for coupon in o.coupons if coupon.approved and not coupon.bonds.is_ours):
        for who in coupon.bonds.holdings:
            holder = Account("holders", coupon, who)
            yield coupon.approved, Account("issuers", coupon), holder, coupon.gross(who)
            yield coupon.approved, holder, Account("tax", coupon), coupon.tax(who)


def _own_debt(o):
    """It follows the calendar, whatever the user has done."""
    for bonds in (bonds for bonds in o.issues if bonds.is_ours):
        yield bonds.start, _bank(MAIN), Account("debt", bonds), FACE * bonds.quantity
    for coupon in (coupon for coupon in o.coupons + o.accruing if coupon.bonds.is_ours):
        interest, since = Account("interest", coupon), coupon.end - timedelta(PERIOD)
        for day in days(since + DAY, coupon.end):
            if day == coupon.end or (day + DAY).day == 1:
                earned = (day - since).days * A_DAY[coupon.number] * coupon.bonds.quantity
                yield day, Account("expense", coupon), interest, earned
                since = day
        (who,) = coupon.bonds.holdings
        yield coupon.end, interest, Account("holders", coupon, who), coupon.gross()


def _money(o):
    for account, line in o.lines():
        told = o.told[account]
        if o.is_matched(account, line):
            yield from ((line.day, _bank(account), *part) for part in _against(line))
            continue
        if line.id in told.verdicts:
            yield line.day, _bank(account), Account("unexplained"), line.signed
        if line.id in told.by_hand:  # nobody is asked which account the issuer's money came to
            bank = _bank(account if line.order else MAIN)
            yield from ((told.by_hand[line.id], bank, *part) for part in _against(line))
    for account, order in o.orders():
        # What is known to have come back had gone, though its own day's statement is missing.
        if (unseen := sum(line.signed for line in order.lines if o.is_known(account, line))) > 0:
            yield order.day, _payee(order), _bank(account), unseen


def _by_own_day(o):
    sums = Counter()
    for day, debit, credit, amount in (*_registers(o), *_own_debt(o), *_money(o), *_fees(o)):
        sums[day, debit] += amount
        sums[day, credit] -= amount
    for coupon in (coupon for coupon in o.coupons if coupon.approved):
        sums[coupon.approved, Account("due", coupon)] += 1  # no account: it counts the registers that stand
    for account, told in o.told.items():
        if first := min((item.first for item in told.statements if item.balances), default=None):
            before = sum(amount for (day, own), amount in sums.items() if own == _bank(account) and day < first)
            rest = o.banks[account].balance(first - DAY) - before
            sums[first - DAY, _bank(account)] += rest
            sums[first - DAY, Account("other")] -= rest
    return sums


def movements(o):
    """By day and account. Closed days stay as they were, and what they lack falls on the first open day."""
    sums = Counter(o.frozen)
    for (day, account), amount in _by_own_day(o).items():
        sums[max(day, o.closed + DAY) if o.closed else day, account] += amount
    for (_day, account), amount in o.frozen.items():
        sums[o.closed + DAY, account] -= amount
    return some(sums)


def close_through(o, last):
    """An earlier day than before reopens the rest."""
    o.frozen, o.closed = {key: amount for key, amount in movements(o).items() if key[0] <= last}, last


def balances(moved, last, key):
    """Added up under what `key` gives for each account. None leaves it out."""
    sums = Counter()
    for (day, account), amount in moved.items():
        if day <= last and (own := key(account)) is not None:
            sums[own] += amount
    return some(sums)
