"""The one check before money leaves: whatever in the book says that it has already gone, or should not go."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.ledger import payment_doubts
from bondoffice.core.ledger.accounts import Account
from bondoffice.core.ledger.facts import PaymentOrder
from bondoffice.core.ledger.funding import needed
from bondoffice.core.ledger.mentions import is_alike
from bondoffice.core.ledger.payment_doubts import Doubt
from bondoffice.core.ledger.purposes import unnamed_issue, with_numbers_of
from bondoffice.core.ledger.standing import Standing
from bondoffice.core.ledger.statements import BankLine, is_from, is_to
from bondoffice.core.life.issue import Issue
from bondoffice.core.parties.own_details import Profile
from bondoffice.core.parties.payees import Payee
from bondoffice.i18n import _
from bondoffice.reports.issues.terms import assumed_notes
from bondoffice.services.bank import lost_orders, paid_at_bank
from bondoffice.services.bank.tax_at_bank import is_to_the_budget
from bondoffice.services.book import banks
from bondoffice.services.book.desk import Desk
from bondoffice.services.book.settings import settings
from bondoffice.services.ledger import holds, ledger, past
from bondoffice.services.ledger.money_in import still_to_come
from bondoffice.services.ledger.unsent import tax_orders, unsent_orders
from bondoffice.services.registers.register_doubts import RegisterDoubts, changed_since_approval, register_doubts
from bondoffice.services.registers.register_preview import RegisterPreview
from bondoffice.services.tax.register_tax import tax_out_of_date
from bondoffice.store.ledger import bank_lines


def _line_text(line: BankLine) -> str:
    return f"{wording.day(line.day)}, {line.party.name}, {wording.roubles(line.amount)}"


class Evidence:
    """About one payment. Approval, export, Today and the API all ask it.

    What the book knows to be wrong stops the payment, or one sum of it. What it cannot know needs a tick.
    """

    def __init__(self, desk: Desk, issue: Issue, standing: Standing) -> None:
        self._desk, self._issue, self._standing = desk, issue, standing
        self._payment, self._record = standing.payment, standing.record

    @cached_property
    def _unmatched(self) -> list[BankLine]:
        odd = self._desk.memo("odd-lines", lambda: bank_lines.odd(self._desk.book))
        return [match.line for match in odd if match.verdict == "unmatched"]

    @cached_property
    def _waiting(self) -> list[BankLine]:
        """The statement lines of its time that nobody has explained."""
        first = paid_at_bank.earliest_day(self._issue, self._payment)
        return [line for line in self._unmatched if line.day >= first]

    def _names_the_issue(self, line: BankLine) -> bool:
        return any(named.id == self._issue.id for named in paid_at_bank.finder(self._desk).named_in(line.purpose))

    @property
    def _needs_funds(self) -> bool:
        """What comes for a missed payment is recorded with it, and shared by that decision."""
        return self._issue.terms.role != "issuer" and self._payment.key not in self._issue.missed

    @cached_property
    def _unmatched_funds(self) -> Decimal:
        issuer = Payee(self._issue.terms.issuer, self._issue.terms.issuer_inn)
        credits = (line for line in self._waiting if not line.debit and "возвр" not in line.purpose.casefold())
        return total(line.amount for line in credits if is_from(line, issuer) or self._names_the_issue(line))

    @cached_property
    def _shortfall(self) -> Doubt | None:
        received = self._record.summary.money_in
        if not (self._needs_funds and (received or self._unmatched_funds)):
            return None
        whole = received + still_to_come(self._desk, self._issue, self._payment)
        received = received or self._unmatched_funds
        return payment_doubts.short_funds(received, whole) if received < whole else None

    @cached_property
    def stopped(self) -> str:
        """Why none of an approved payment may go."""
        record, latest = self._record, self._record.registers[-1]
        if lost_orders.bear_on(self._desk, self._issue):
            return _("Orders for this issue went out from a later copy of the book. Say what became of them first.")
        if record.changes:
            return _("Changed since approval: {changes}.", changes="; ".join(record.changes))
        if not record.summary.ready:
            return ""
        if self._shortfall and not record.summary.money_in:
            return _(
                "The statement shows {amount} from the issuer, less than the payment. On the Bank page, match it to "
                "this payment to send each holder a share, or to whatever else it is for.",
                amount=wording.roubles(self._unmatched_funds),
            )
        return unnamed_issue(with_numbers_of(latest.frozen.terms, self._issue.terms), latest.payment)

    def _debited(self, orders: Sequence[PaymentOrder], due: Mapping[int, Account]) -> dict[PaymentOrder, BankLine]:
        """Those that an unmatched debit may have paid: it has the payee, and the issue's name or one of their sums."""
        debits = [line for line in self._waiting if line.debit]
        by_number: dict[str, list[PaymentOrder]] = defaultdict(list)
        for order in orders:
            for number in filter(None, (order.payee.account, order.payee.inn)):
                by_number[number].append(order)
        found = {
            order: line
            for line in filter(self._names_the_issue, debits)
            for order in (*by_number[line.party.account], *by_number[line.party.inn])
            if is_to(line, order.payee)
        }
        like: dict[PaymentOrder, PaymentOrder] = {}
        for order in orders:
            own = [due[key] for key in {part.ref.holder_id for part in order.parts} if key in due]
            sums = order.amount, order.amount + order.tax, total(a.unpaid for a in own), total(a.due for a in own)
            like |= {order._replace(amount=amount): order for amount in sums}
        return found | {like[order]: line for order, line in paid_at_bank.debits_like(list(like), debits)}

    @cached_property
    def _ready(self) -> list[PaymentOrder]:
        key = self._record.registers[-1].obligation_id
        return unsent_orders(self._desk, key, None, self._desk.today) if self._record.summary.ready else []

    @cached_property
    def stopped_orders(self) -> dict[PaymentOrder, BankLine]:
        """Of those that are ready to be made."""
        if not (self._record.registers and any(line.debit for line in self._waiting)):
            return {}
        desk, key = self._desk, self._record.registers[-1].obligation_id
        due = {a.ref.holder_id: a for a in ledger.open_ledger(desk, key).accounts} if self._ready else {}
        taxes, together = tax_orders(desk, key, desk.today), (i for i in self._waiting if is_to_the_budget(desk, i))
        return {order: line for line in together for order in taxes} | self._debited([*self._ready, *taxes], due)

    def _other_debits(self) -> list[str]:
        """Unmatched ones to these payees, of another sum or another time."""
        debits = [line for line in self._unmatched if line.debit]
        going = [order.payee for order in self._ready if order not in self.stopped_orders] if debits else []
        numbers = {number for payee in going for number in (payee.account, payee.inn)} - {""}
        return [_line_text(line) for line in debits if {line.party.account, line.party.inn} & numbers]

    @property
    def stopped_sum(self) -> Decimal:
        summary = self._record.summary
        if not (self._record.registers and (summary.ready or summary.tax)):
            return ZERO
        return summary.ready if self.stopped else total(order.amount for order in self.stopped_orders)

    @property
    def stops(self) -> list[str]:
        """In words: why the payment, or some of its sums, cannot go."""
        if self.stopped or not self.stopped_orders:
            return list(filter(None, [self.stopped]))
        text = _(
            "{amount} is stopped, since the statement has unmatched debits that may have paid it: {lines}. On the "
            "Bank page, match them or set them aside."
        )
        lines = wording.first_few(list(dict.fromkeys(map(_line_text, self.stopped_orders.values()))), 3, "; ")
        return [text.format(amount=wording.roubles(self.stopped_sum), lines=lines)]

    def _may_be_paid(self) -> bool:
        desk, issue, due = self._desk, self._issue, self._payment.payment_date
        is_past = self._standing.state == "unconfirmed" or due < past.settled_before(desk, issue.id)
        return is_past and not self._record.registers and self._payment.key not in issue.missed

    def at_approval(self, preview: RegisterPreview, *, already_paid: bool = False) -> RegisterDoubts:
        found = register_doubts(self._desk, self._issue, preview, already_paid=already_paid)
        if not (already_paid or preview.settled) and self._issue.is_ours_to_send(self._payment):
            found.to_tick.extend([payment_doubts.may_be_paid(self._payment)] if self._may_be_paid() else [])
            found.to_tick.extend([self._shortfall] if self._shortfall and preview.net_changes[0] else [])
        return found

    def approval_notes(self, preview: RegisterPreview) -> Iterator[str]:
        """What will not go, whoever approves it, and what may have been entered twice."""
        yield from assumed_notes(self._issue.terms, self._payment)
        for other in (other for other in self._desk.issues() if other.id != self._issue.id):
            if is_alike(self._issue.terms, other.terms) and not past.is_archived(self._desk, other.id):
                text = _("{issue} has the same issuer, dates and size. Check that it is another issue.")
                yield text.format(issue=other.terms.name)
        held = holds.held(self._desk, ledger.obligation_ids(self._desk, self._issue.id).get(self._payment.key, 0))
        lines = [item for item in preview.lines if item.line.net > 0]
        if names := [f"{i.line.holder.name} ({held[i.ref.holder_id]})" for i in lines if i.ref.holder_id in held]:
            yield _("Held, and will not be sent: {names}.", names=wording.first_few(names, 5, "; "))
        debits = [line for line in self._waiting if line.debit]
        due = [
            PaymentOrder(None, date.min, i.line.holder.recipient, i.line.net, tax=i.line.tax)
            for i in (lines if debits else ())
        ]
        if found := list(dict.fromkeys(map(_line_text, self._debited(due, {}).values()))):
            text = _("The statement has debits that may have paid this. Those sums will not be sent: {lines}.")
            yield text.format(lines=wording.first_few(found, 3, "; "))

    def at_export(self) -> Iterator[Doubt]:
        summary = self._record.summary
        if not summary.ready:
            return
        if self._needs_funds and not summary.money_in:
            yield payment_doubts.no_funds()
        elif self._shortfall and summary.unfunded:
            yield self._shortfall
        elif self._needs_funds and not self._shortfall:
            spent = summary.overpaid + max(summary.tax_sent - summary.tax, ZERO)
            lacking = min(needed(self._issue, self._standing) + spent - summary.money_in, spent)
            if lacking > 0:
                yield payment_doubts.funds_spent(min(lacking, summary.ready))
        if debits := self._other_debits():
            yield Doubt("debits", _("The statement has unmatched debits to these payees:"), tuple(debits))
        if changed := changed_since_approval(self._desk, self._standing):
            yield Doubt("account", _("Accounts changed since approval:"), tuple(changed))

    @cached_property
    def tax_doubts(self) -> list[Doubt]:
        """The company's own taxes go to the same account, so one debit may have paid both."""
        desk, registers = self._desk, self._record.registers
        debts = [i for i in ledger.tax_owed(desk).debts if i.ready and i.register.id == registers[-1].id]
        if not debts:
            return []
        first = max(min(debt.half.first for debt in debts), min(item.frozen.pay_on for item in registers))
        others = desk.memo(("other-lines", first), lambda: bank_lines.other_since(desk.book, first))
        least = min(debt.ready for debt in debts)
        found = [_line_text(line) for line in others if line.amount >= least and is_to_the_budget(desk, line)]
        text = _(
            "These debits to the tax account were taken for other business. If one includes this tax, match it on "
            "the Bank page instead:"
        )
        return [Doubt("debits", text, tuple(found))] if found else []

    def export_notes(self, day: date) -> Iterator[str]:
        if not self._record.summary.ready:
            return
        pay_on = self._record.registers[-1].frozen.pay_on
        if held := self._record.summary.held:
            yield _("Held, and still owed: {amount}.", amount=wording.roubles(held))
        if day < pay_on:
            yield _("It is approved for {day}, and goes out earlier.", day=wording.day(pay_on))
        if day.year != pay_on.year and self._record.summary.tax:
            text = _("It is taxed as income of {year}. Paid in another year, its tax may need a correction.")
            yield text.format(year=pay_on.year)
        if self._stale_tax:
            text = _(
                "The tax approved for the year no longer fits the year's income. {holders}. To put that right in this "
                "payment, settle it on the Tax page."
            )
            yield text.format(holders=wording.first_few(self._stale_tax, 3, "; "))

    @cached_property
    def bank_doubts(self) -> list[str]:
        """The directory of banks is always a little out of date, so these stop nothing."""
        desk, ours = self._desk, settings(self._desk, Profile)
        accounts = ledger.open_ledger(desk, self._record.registers[-1].obligation_id).accounts
        payees = (item.payee for account in accounts for item in account.sendable if not item.hold)
        return banks.bank_doubts(desk, [*map(ours.payer, ours.accounts), *payees])

    @cached_property
    def _stale_tax(self) -> list[str]:
        return tax_out_of_date(self._desk, self._standing)
