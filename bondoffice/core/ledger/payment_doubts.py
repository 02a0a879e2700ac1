"""What is unusual about a payment, and so needs a tick before its money leaves."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO
from bondoffice.core.ledger.facts import Entitlement
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.keys import guarantee_key
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.holders import Holder, HolderRef, folded_name, is_foreign_inn
from bondoffice.core.parties.identity import surely_different
from bondoffice.core.parties.own_details import Profile
from bondoffice.core.parties.particulars import is_individual
from bondoffice.core.parties.payees import Payee
from bondoffice.core.tax.withholding import Line, status_doubt
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.i18n import N_, _, ngettext

DoubtKind = Literal[
    "paid-twice",
    "namesakes",
    "account",
    "replaced",
    "shared-account",
    "settled",
    "early",
    "review",
    "untaxed",
    "status",
    "foreign-nominee",
    "undisclosed",
    "payer",
    "short-list",
    "past",
    "short-funds",
    "no-funds",
    "spent",
    "debits",
]
DOUBTS: dict[DoubtKind, str] = {
    "paid-twice": N_("money moving between look-alike holders"),
    "namesakes": N_("holders who may be one person"),
    "account": N_("changed accounts"),
    "replaced": N_("a look-alike in a holder's place"),
    "shared-account": N_("holders on one account"),
    "settled": N_("a payment already settled"),
    "early": N_("a record date still to come"),
    "review": N_("demands under review"),
    "untaxed": N_("individuals paid with no tax"),
    "status": N_("tax statuses that contradict the INN"),
    "foreign-nominee": N_("nominees who seem to be foreign"),
    "undisclosed": N_("undisclosed holders taken for individuals"),
    "payer": N_("an order in another company's name"),
    "short-list": N_("a list that leaves bonds out"),
    "past": N_("a past payment that may have been made"),
    "short-funds": N_("too little money from the issuer"),
    "no-funds": N_("no money from the issuer"),
}
_NAMED = 8


class Doubt(NamedTuple):
    kind: DoubtKind
    text: str
    details: tuple[str, ...] = ()  # one line for each case, however many

    def __str__(self) -> str:
        return wording.first_few([self.text, *self.details], _NAMED + 1, "\n")

    @property
    def is_named_in_full(self) -> bool:
        return len(self.details) <= _NAMED


class Destination(NamedTuple):
    """Where a line's money would go, after any decision on its account."""

    ref: HolderRef
    holder: Holder
    payee: Payee


def _traits(holder: Holder) -> set[str]:
    name = folded_name(holder.name)
    surname = name.split()[0] if name and is_individual(holder) else ""
    return {name, surname, holder.depo_account, "" if holder.payee else holder.account} - {""}


def successors(gone: Sequence[Holder], come: Mapping[int, Holder]) -> dict[int, Holder]:
    """For each newcomer who may only be another spelling, the holder whose place they take."""
    by_trait = {trait: holder for holder in gone for trait in _traits(holder)}
    by_bonds = {holder.quantity: holder for holder in gone}
    found = {}
    for holder_id, holder in come.items():
        alike = (by_trait[trait] for trait in sorted(_traits(holder), key=len, reverse=True) if trait in by_trait)
        same_bonds = by_bonds.get(holder.quantity)
        if old := next(alike, None):
            found[holder_id] = old
        elif same_bonds and not surely_different(same_bonds, holder):
            found[holder_id] = same_bonds
    return found


def paid_twice(approved: Sequence[Entitlement], lines: Sequence[Entitlement]) -> list[Doubt]:
    """A correction that takes money from one holder and gives it to a newcomer who looks like them."""
    change: dict[int, Decimal] = defaultdict(Decimal)
    for item in lines:
        change[item.ref.holder_id] += item.line.gross
    losing = [item.line.holder for item in approved if change.get(item.ref.holder_id, 0) < 0]
    known = {item.ref.holder_id for item in approved}
    come = {i.ref.holder_id: i.line.holder for i in lines if i.line.gross > 0 and i.ref.holder_id not in known}
    moves = tuple(f"{old.name} → {come[key].name}" for key, old in successors(losing, come).items())
    text = _(
        "Money moves between holders who look alike. If they are one person, merge them on the Holders page, "
        "or they are paid twice."
    )
    return [Doubt("paid-twice", text, moves)] if moves else []


def replaced(going: Sequence[Destination], places: Mapping[int, Holder]) -> list[Doubt]:
    lines = tuple(
        f"{old.name}, {old.account or '—'} → {holder.name}, {payee.account}"
        for ref, holder, payee in going
        if (old := places.get(ref.holder_id)) and old.account != payee.account
    )
    text = _("A new holder has taken the place of one who looks like them, with another account.")
    return [Doubt("replaced", text, lines)] if lines else []


def moved_accounts(
    going: Sequence[Destination], before: Mapping[int, Collection[tuple[str, str]]]
) -> list[Destination]:
    """`before` has each holder's last accounts, with their БИК."""
    return [
        item
        for item in going
        if (last := before.get(item.ref.holder_id)) and (item.payee.account, item.payee.bic) not in last
    ]


def changed_accounts(moved: Sequence[Destination], before: Mapping[int, Collection[tuple[str, str]]]) -> list[Doubt]:
    lines = []
    for ref, holder, payee in moved:
        last = sorted(before[ref.holder_id])
        old, new = ", ".join(account for account, _bic in last), payee.account
        if old == new:
            old, new = f"{_('BIC')} {last[0][1]}", payee.bic
        lines.append(f"{holder.name}: {old} → {new}" + (f" ({payee.name})" if payee.name != holder.name else ""))
    text = ngettext(
        "{n} account differs from the one the holder had before.",
        "{n} accounts differ from those the holders had before.",
        len(lines),
    )
    return [Doubt("account", text, tuple(lines))] if lines else []


def sharing(going: Sequence[Destination]) -> list[list[Destination]]:
    """Holders on one account, unless the list names its owner as the payee of them all."""
    by_account: dict[tuple[str, str], list[Destination]] = defaultdict(list)
    for item in going:
        by_account[item.payee.account, item.payee.bic].append(item)
    return [group for group in by_account.values() if len(group) > 1 and len(_owners(group)) > 1]


def _owners(group: Sequence[Destination]) -> set[str | int]:
    """Whose the account is said to be: each payee named, and each other holder."""
    named = {folded_name(item.holder.payee) for item in group if item.holder.payee}
    others = (item for item in group if not item.holder.payee and folded_name(item.holder.name) not in named)
    return {*named, *(item.ref.holder_id for item in others)}


def shared_accounts(groups: Sequence[Sequence[Destination]]) -> list[Doubt]:
    lines = tuple(f"{g[0].payee.account}: {wording.first_few([item.holder.name for item in g], 5)}" for g in groups)
    return [Doubt("shared-account", _("Different holders are paid to one account."), lines)] if lines else []


def too_early(payment: Payment, today: date) -> list[Doubt]:
    if not payment.to_all or payment.record_date <= today:
        return []
    message = _("The record date, {day}, has not come. The holders may still change.")
    return [Doubt("early", message.format(day=wording.day(payment.record_date)))]


def under_review(issue: Issue, payment: Payment) -> list[Doubt]:
    names = [item.tender.name for item in issue.demands if item.payment == payment.key and item.state == "review"]
    for number, claims in issue.claims.items():
        if guarantee_key(number) == payment.key:
            names += [claim.tender.name for claim in claims.claims if claim.outcome is None]
    text = _("These demands are still under review, and would be paid with no decision on them.")
    return [Doubt("review", text, tuple(names))] if names else []


def untaxed(lines: Iterable[Line], payment: Payment, withheld: bool) -> list[Doubt]:
    names = tuple(
        line.holder.name
        for line in lines
        if (line.gross if payment.is_purchase and not withheld else line.taxable) > 0
        and not line.holder.broker_withholds
        and not (line.tax or (withheld and line.rule is None) or (line.rule and line.rule.rate))
        and is_individual(line.holder)
    )
    text = ngettext("{n} individual is paid with no tax.", "{n} individuals are paid with no tax.", len(names))
    if withheld:
        text += " " + _("Check the tax status and the rate in the list.")
    else:
        text += " " + _("The issue's terms do not make us the tax agent.")
    return [Doubt("untaxed", text, names)] if names else []


def doubtful_statuses(lines: Sequence[Entitlement]) -> list[Doubt]:
    holders = (item.line.holder for item in lines if item.line.income > 0 or item.line.gain > 0)
    cases = tuple(f"{holder.name}: {doubt}" for holder in holders if (doubt := status_doubt(holder)))
    return [Doubt("status", _("Tax is worked out by a status that the INN contradicts."), cases)] if cases else []


def seems_foreign_nominee(holder: Holder) -> bool:
    """A rate of its own, even zero, is the user's answer."""
    return holder.tax_status == "nominee" and is_foreign_inn(holder.inn) and holder.tax_rate is None


def is_of_unknown_kind(holder: Holder) -> bool:
    return holder.tax_status == "undisclosed" and not (holder.inn or holder.is_unidentified)


def tax_questions(lines: Iterable[Line]) -> list[Doubt]:
    """The list's status answers each. A tick leaves the line as the text says."""
    holders = [
        line.holder for line in lines if line.holder.tax_status in ("nominee", "undisclosed") and line.taxable > 0
    ]
    found = []
    if names := tuple(holder.name for holder in holders if seems_foreign_nominee(holder)):
        text = _(
            "An INN that starts with 9909 seems to be a foreign nominee's, and it is paid with no tax. If it has not "
            "disclosed its holders, give it the status “Undisclosed individual” or “Undisclosed company”."
        )
        found.append(Doubt("foreign-nominee", text, names))
    if names := tuple(holder.name for holder in holders if is_of_unknown_kind(holder)):
        text = _(
            "Undisclosed holders with no INN are taken for individuals. A company's tax has another budget code, so "
            "give each the status “Undisclosed individual” or “Undisclosed company”."
        )
        found.append(Doubt("undisclosed", text, names))
    return found


def another_payer(terms: Terms, ours: Profile) -> list[Doubt]:
    same = folded_name(terms.issuer) == folded_name(ours.name)
    if terms.issuer_inn and ours.inn:
        same = terms.issuer_inn == ours.inn
    if terms.role != "issuer" or same or not ours.name:
        return []
    message = _("We pay this as its issuer, {issuer}, but the order goes out in the name of {name}.")
    return [Doubt("payer", message.format(issuer=terms.issuer, name=ours.name))]


def short_list(issue: Issue, payment: Payment, unlisted: int) -> Doubt:
    text = _("The list leaves out {bonds} of the {all} bonds. Their {amount} stays owed until the holders are listed.")
    amount = wording.roubles((payment.per_bond or ZERO) * unlisted)
    text = text.format(bonds=wording.count(unlisted), all=wording.count(issue.serviced(payment)), amount=amount)
    if issue.terms.role == "paying-agent":
        text += " " + _("If these are only your own clients, make our role Depository in the terms.")
    return Doubt("short-list", text)


def may_be_paid(payment: Payment) -> Doubt:
    text = _("It fell due on {day}, before the book knew of it, and may have been paid then. It will go to the bank.")
    return Doubt("past", text.format(day=wording.day(payment.payment_date)))


def short_funds(received: Decimal, needed: Decimal) -> Doubt:
    text = _(
        "The issuer has sent {received} of {needed}, which is {gap} short. Each holder gets only a share, pro rata."
    )
    sums = {"received": received, "needed": needed, "gap": needed - received}
    return Doubt("short-funds", text.format(**{name: wording.roubles(amount) for name, amount in sums.items()}))


def no_funds() -> Doubt:
    return Doubt("no-funds", _("No money from the issuer is recorded for it. Check that it has come."))


def funds_spent(amount: Decimal) -> Doubt:
    text = _("{amount} of this would go from our own money: the issuer's was overpaid to others or to the budget.")
    return Doubt("spent", text.format(amount=wording.roubles(amount)))
