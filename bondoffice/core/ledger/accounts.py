"""Each holder's account for one obligation: due − tax = paid + with the bank + owed."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal, NamedTuple

from bondoffice.core.common.money import ZERO, apportion, share_out, to_kopecks, total
from bondoffice.core.common.money import divide as divided
from bondoffice.core.ledger.facts import Facts, ListedAccount, payee_for
from bondoffice.core.ledger.orders import dispute_over, funds_of, has_bounced, progress_of, sent
from bondoffice.core.parties.banks import completed
from bondoffice.core.parties.holders import Holder, HolderRef
from bondoffice.core.parties.payees import Payee, is_payable
from bondoffice.progress import tracked

Obstacle = Literal["holder", "disputed", "type-c", "returned", "bounced-elsewhere", "details", "currency-code"]
AccountState = Literal["to-send", "with-bank", "returned", "held", "unfunded", "overpaid", "paid", "voided"]


class Funds(NamedTuple):
    """What has come for the holders, where it may not be enough, and what the guarantor pays each of them instead."""

    amount: Decimal
    guaranteed: Mapping[int, Decimal]


class Sendable(NamedTuple):
    """Money owed that has a place to go. With no hold, it goes in the next bank file."""

    ref: HolderRef
    payee: Payee
    amount: Decimal
    quantity: int
    tax: Decimal  # all that the payment has withheld once this has gone
    hold: Obstacle | None


class Account(NamedTuple):
    ref: HolderRef
    holder: Holder
    due: Decimal
    tax: Decimal
    paid: Decimal
    with_bank: Decimal
    sendable: tuple[Sendable, ...]
    unfunded_tax: Decimal
    voided: bool
    written_off: Decimal  # it has come off `paid`, though the holder kept it

    @property
    def owed(self) -> Decimal:
        """Negative for an overpayment."""
        return self.due - self.tax - self.paid - self.with_bank

    @property
    def overpaid(self) -> Decimal:
        return max(-self.owed, ZERO)

    @property
    def unpaid(self) -> Decimal:
        """What has not reached the holder, sent or not."""
        return max(self.due - self.tax - self.paid, ZERO)

    @property
    def unfunded(self) -> Decimal:
        return max(self.owed, ZERO) - total(item.amount for item in self.sendable)

    @property
    def state(self) -> AccountState:
        holds = {item.hold for item in self.sendable}
        if self.owed < 0:
            return "overpaid"
        if "returned" in holds:
            return "returned"
        if holds:
            return "to-send" if holds == {None} else "held"
        if self.with_bank:
            return "with-bank"
        if self.owed:
            return "unfunded"
        return "voided" if self.voided else "paid"


@dataclass(slots=True)
class _Sums:
    """Under one set of details. A holder has several if a list gives them two accounts, or their account changed."""

    quantity: int = 0
    income: Decimal = ZERO
    due: Decimal = ZERO
    tax: Decimal = ZERO
    paid: Decimal = ZERO
    with_bank: Decimal = ZERO


@dataclass(slots=True)
class _Tally:
    by_details: dict[int, _Sums] = field(default_factory=dict)
    disputed: bool = False
    came_back: bool = False  # an order of this payment, and nobody has decided to send it again
    written_off: Decimal = ZERO

    def under(self, details_id: int) -> _Sums:
        return self.by_details.get(details_id) or self.by_details.setdefault(details_id, _Sums())

    def whole(self) -> _Sums:
        first, *rest = self.by_details.values()
        if not rest:
            return first
        names = ("income", "due", "tax", "paid", "with_bank")
        return _Sums(0, **{name: total(getattr(sums, name) for sums in (first, *rest)) for name in names})


def _tallies(facts: Facts) -> dict[int, _Tally]:
    tallies: dict[int, _Tally] = defaultdict(_Tally)
    for item in tracked(facts.entitlements, len(facts.entitlements)):
        line, sums = item.line, tallies[item.ref.holder_id].under(item.ref.details_id)
        sums.quantity = line.holder.quantity
        sums.income += line.income
        sums.due += line.gross
        sums.tax += line.tax
        if item.already_paid:
            sums.paid += line.net
    for order in tracked(facts.orders, len(facts.orders)):
        if not order.parts:
            continue
        progress, disputed = progress_of(order), bool(dispute_over(order, facts.statements))
        came_back = bool(facts.bounced) and has_bounced(order)
        paid = apportion(progress.paid, [part.amount for part in order.parts])
        rest = [part.amount - share for part, share in zip(order.parts, paid, strict=True)]
        for part, share, pending in zip(order.parts, paid, apportion(progress.with_bank, rest), strict=True):
            tally = tallies[part.ref.holder_id]
            sums = tally.under(part.ref.details_id)
            sums.paid += share
            sums.with_bank += pending
            tally.disputed |= disputed
            tally.came_back |= came_back
    for settlement in sorted(facts.settlements, key=lambda item: item.kind == "write-off"):
        tally, amount = tallies[settlement.ref.holder_id], settlement.amount
        sums = tally.under(settlement.ref.details_id)
        if settlement.kind == "write-off":  # no money came back, so it can never leave the holder owed
            whole = tally.whole()
            amount = -min(-amount, max(whole.paid - whole.due + whole.tax, ZERO))
            tally.written_off -= amount
        sums.paid += amount
    return tallies


class _Allowance(NamedTuple):
    net: Decimal
    tax: Decimal


def _tax_sent(facts: Facts) -> Decimal:
    return total(sent(order) for order in facts.orders if order.tax_kind)


def _allowances(wholes: Mapping[int, _Sums], funds: Funds | None, tax_sent: Decimal) -> dict[int, _Allowance]:
    """A part payment is shared pro rata. It covers the coupon first, and bears that part of the tax."""
    if funds is None or funds.amount >= total(sums.due for sums in wholes.values()):
        return {}
    weights = [sums.due + funds.guaranteed.get(holder_id, ZERO) for holder_id, sums in wholes.items()]
    shares = share_out(funds.amount, weights, [sums.due for sums in wholes.values()])
    allowed, left = {}, funds.amount
    for (holder_id, sums), share in zip(wholes.items(), shares, strict=True):
        tax = sums.tax
        if share < sums.income and sums.paid + sums.with_bank < sums.due - sums.tax:  # or it is all withheld
            tax = divided(to_kopecks(sums.tax) * to_kopecks(share), to_kopecks(sums.income) * 100, 0) + ZERO
        allowed[holder_id] = _Allowance(max(share - tax, ZERO), tax)
        left -= sums.paid + sums.with_bank
    taxes = [item.tax for item in allowed.values()]
    if total(taxes) > left:  # the holders have had the money that this tax would come from
        for key, cut in zip(wholes, share_out(max(left, ZERO), taxes, taxes), strict=True):
            allowed[key] = allowed[key]._replace(tax=cut // 1 + ZERO)
    left -= max(total(taxes), tax_sent)
    # Someone may have had more than their share under an earlier list. We still pay out no more than has come.
    wanted = [max(allowed[key].net - sums.paid - sums.with_bank, ZERO) for key, sums in wholes.items()]
    if total(wanted) > left:
        for (key, sums), cut in zip(wholes.items(), share_out(max(left, ZERO), wanted, wanted), strict=True):
            allowed[key] = allowed[key]._replace(net=sums.paid + sums.with_bank + cut)
    return allowed


def payee_of(facts: Facts, ref: HolderRef) -> Payee:
    return completed(payee_for(ref.holder_id, facts.details[ref.details_id], facts.new_accounts), facts.banks)


def _hold(facts: Facts, ref: HolderRef, payee: Payee, tally: _Tally) -> Obstacle | None:
    if ref.holder_id in facts.holds:
        return "holder"
    if tally.disputed:
        return "disputed"
    if facts.details[ref.details_id].type_c:
        return "type-c"
    if ListedAccount(ref.holder_id, payee.account) in facts.bounced:
        return "returned" if tally.came_back else "bounced-elsewhere"
    if not is_payable(payee):
        return "details"
    return "currency-code" if payee.is_non_resident and not facts.currency_code else None


def _latest(tally: _Tally) -> int:
    """The details that the register now gives the holder."""
    due = [details_id for details_id, sums in tally.by_details.items() if sums.due > 0]
    return (due or list(tally.by_details))[-1]


def _sendable(facts: Facts, holder_id: int, tally: _Tally, amount: Decimal, tax: Decimal) -> tuple[Sendable, ...]:
    """Never more in all than the holder is owed, whichever of their accounts earlier money went to."""
    amounts: dict[int, Decimal] = {}
    for details_id, sums in tally.by_details.items():
        part = min(amount, sums.due - sums.tax - sums.paid - sums.with_bank)
        if sums.due > 0 and part > 0:
            amounts[details_id] = part
            amount -= part
    if amount:
        amounts[_latest(tally)] = amounts.get(_latest(tally), ZERO) + amount
    found = []
    for details_id, part in amounts.items():
        ref, sums = HolderRef(holder_id, details_id), tally.by_details[details_id]
        payee = payee_of(facts, ref)
        hold = _hold(facts, ref, payee, tally)
        found.append(Sendable(ref, payee, part, sums.quantity, min(sums.tax, tax), hold))
    return tuple(found)


def accounts_of(facts: Facts, funds: Funds | None = None) -> list[Account]:
    """With no `funds` given, only the money recorded as having come, if there is any, limits what can be sent."""
    if funds is None and facts.money_in:
        # What was paid before the book was also funded before it.
        before = total(item.line.gross for item in facts.entitlements if item.already_paid)
        funds = Funds(funds_of(facts) + before, {})
    tallies = _tallies(facts)
    wholes = {holder_id: tally.whole() for holder_id, tally in tallies.items()}
    if funds and facts.unlisted:  # those who are not listed yet keep their share
        listed = total(sums.due for sums in wholes.values())
        funds = funds._replace(
            amount=apportion(min(funds.amount, listed + facts.unlisted), [listed, facts.unlisted])[0]
        )
    allowances = _allowances(wholes, funds, _tax_sent(facts))
    accounts = []
    for holder_id, sums in tracked(wholes.items(), len(wholes)):
        tally, allowed = tallies[holder_id], allowances.get(holder_id) or _Allowance(sums.due - sums.tax, sums.tax)
        to_send = min(allowed.net, sums.due - sums.tax) - sums.paid - sums.with_bank
        ref = HolderRef(holder_id, _latest(tally))
        accounts.append(
            Account(
                ref,
                facts.details[ref.details_id],
                due=sums.due,
                tax=sums.tax,
                paid=sums.paid,
                with_bank=sums.with_bank,
                sendable=_sendable(facts, holder_id, tally, to_send, allowed.tax) if to_send > 0 else (),
                unfunded_tax=sums.tax - allowed.tax,
                voided=holder_id in facts.voided,
                written_off=tally.written_off,
            )
        )
    return accounts


def excess_tax(facts: Facts, accounts: Iterable[Account]) -> dict[int, Decimal]:
    """For each overpaid holder, the tax that corrections have taken back: the other part of the overpayment."""
    by_register: dict[int, dict[int, Decimal]] = {a.ref.holder_id: defaultdict(Decimal) for a in accounts if a.owed < 0}
    for item in facts.entitlements if by_register else ():
        if item.ref.holder_id in by_register:
            by_register[item.ref.holder_id][item.register_id] += item.line.tax
    return {holder_id: _fall(list(taxes.values())) for holder_id, taxes in by_register.items()}


def _fall(changes: Sequence[Decimal]) -> Decimal:
    level = peak = ZERO
    for change in changes:
        level += change
        peak = max(peak, level)
    return peak - level
