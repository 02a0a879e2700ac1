"""One transfer's movements, played again as orders with their bank lines and marks. Sums are kopecks.

Format 3 kept two figures for a transfer, paid and pending, however many orders it took. The facts made here give
those same figures, even where they look wrong: that is said in a doubt, and never put right by guessing.
"""

from dataclasses import dataclass, field
from datetime import date
from typing import Literal, NamedTuple

from bondoffice.store.upgrades.to_format_4 import doubts
from bondoffice.store.upgrades.to_format_4.doubts import Doubt
from bondoffice.store.upgrades.to_format_4.money import from_kopecks
from bondoffice.store.upgrades.to_format_4.old_book import Movement, Payee, Transfer

MarkKind = Literal["paid", "returned", "refused", "resend"]


class Mark(NamedTuple):
    """Made by hand. `amount` is how much had gone out, or come back, in all by that day."""

    kind: MarkKind
    day: date
    amount: int
    note: str


class Line(NamedTuple):
    """Of a statement."""

    movement: Movement
    debit: bool
    amount: int


@dataclass(slots=True)
class Order:
    """`source` is the movement that made it; one that only balances the transfer's row has none."""

    source: Movement | None
    number: int | None
    day: date
    payee: Payee
    amount: int
    pending: int = 0
    gone: int = 0
    back: int = 0
    lines: list[Line] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)

    @property
    def paid(self) -> int:
        return self.gone - self.back

    @property
    def debited(self) -> int:
        return sum(line.amount for line in self.lines if line.debit)

    @property
    def has_credit(self) -> bool:
        return any(not line.debit for line in self.lines)

    @property
    def has_bounced(self) -> bool:
        return self.paid + self.pending < self.amount and self.last_mark("resend") is None

    def last_mark(self, kind: MarkKind) -> Mark | None:
        return next((mark for mark in reversed(self.marks) if mark.kind == kind), None)

    def mark(self, kind: MarkKind, day: date, amount: int = 0, note: str = "") -> None:
        self.marks.append(Mark(kind, day, amount, note))

    def by_the_ledger(self) -> tuple[int, int]:
        """What is paid, and what is with the bank."""
        if not (self.lines or self.marks):
            return 0, self.amount if self.number else 0
        credited = sum(line.amount for line in self.lines if not line.debit)
        gone = max(self.debited, credited, *(mark.amount for mark in self.marks if mark.kind == "paid"))
        paid = gone - credited
        still_open = self.number is not None and self.last_mark("refused") is None
        if returns := [(mark.amount, mark.day) for mark in self.marks if mark.kind == "returned"]:
            back, day = max(returns)
            if back < self.amount:
                gone = max(gone, back)
            else:
                still_open = False
            later = sum(line.amount for line in self.lines if line.debit and line.movement.day > day)
            paid = max(gone - max(credited, back), later - credited, 0)
        return paid, max(self.amount - gone, 0) if still_open else 0


class Replay:
    def __init__(self, transfer: Transfer, approved_for: date) -> None:
        self.transfer = transfer
        self.orders: list[Order] = []
        self.set_aside: list[Line] = []  # returns that cover several orders
        self.doubts: list[Doubt] = []
        self.without_order = 0  # paid by the row, and by no movement
        self.last_day = transfer.movements[-1].day if transfer.movements else approved_for
        self._releases = [movement for movement in transfer.movements if movement.kind == "released"]
        self._listed = transfer.shares[0].listed if transfer.shares else transfer.payee
        self._payee = self._listed if self._releases else transfer.payee
        self._held = False
        self._forgotten: list[Line] = []
        for movement in transfer.movements:
            self._play(movement)
        self._doubt_forgotten_debits()
        self._balance()

    def _doubt(self, message: str, **values: object) -> None:
        self.doubts.append(Doubt(message, {"name": self.transfer.name, **values}))

    def _paid(self) -> int:
        return sum(order.paid for order in self.orders)

    def _open_order(self) -> Order | None:
        return next((order for order in self.orders if order.pending), None)

    def _last_numbered(self) -> Order | None:
        return next((order for order in reversed(self.orders) if order.number is not None), None)

    def _play(self, movement: Movement) -> None:
        if movement.kind == "sent":
            self._send(movement)
        elif movement.kind == "paid" and movement.fingerprint:
            self._debit(movement)
        elif movement.kind == "paid":
            self._mark_paid(movement)
        elif movement.kind == "returned":
            self._return(movement)
            self._held = True
        elif movement.kind == "undone":
            self._undo(movement)
        elif movement.kind == "held":
            self._held = True
        else:
            self._release(movement)
            self._held = False

    def _send(self, movement: Movement) -> None:
        # Only an order that was still with the bank could be written again, and it kept its number.
        owed = self.transfer.amount - self._paid()
        if self._open_order() is None and owed > 0:
            self.orders.append(Order(movement, int(movement.note), movement.day, self._payee, owed, pending=owed))

    def _order_paid_by(self, movement: Movement) -> Order:
        order = self._open_order()
        if order and movement.amount <= order.pending:
            order.pending -= movement.amount
        else:
            order = Order(movement, None, movement.day, self._payee, movement.amount)
            self.orders.append(order)
        order.gone += movement.amount
        return order

    def _mark_paid(self, movement: Movement) -> None:
        order = self._order_paid_by(movement)
        order.mark("paid", movement.day, order.gone)

    def _debit(self, movement: Movement) -> None:
        line, amount = Line(movement, True, movement.amount), from_kopecks(movement.amount)
        if self._open_order() is None:
            self._doubt(doubts.DEBIT_AFTER_RETURN, amount=amount, day=movement.day)
            if self._overrule_return(line):
                return
        order = self._order_paid_by(movement)
        order.lines.append(line)
        if marked := order.last_mark("paid"):
            # Format 3 added the two up, where the ledger would take the debit as confirming the mark.
            order.mark("paid", marked.day, order.gone)
            by_hand = from_kopecks(order.gone - order.debited)
            self._doubt(doubts.MARK_AND_DEBIT_ADDED, marked=by_hand, amount=amount, day=movement.day)

    def _overrule_return(self, line: Line) -> bool:
        """The debit bore the order's number. With the mark gone, loading the statement again finds its return."""
        order = self.orders[-1] if self.orders else None
        if order is None or order.number is None or order.has_credit or order.paid != order.debited:
            return False
        if order.paid + line.amount > order.amount:
            return False
        resend = order.last_mark("resend")
        order.lines.append(line)
        order.gone, order.back, order.marks = order.debited, 0, []
        if order.gone < order.amount:
            order.mark("refused", line.movement.day)
            order.marks += [resend] if resend else []
        return True

    def _return(self, movement: Movement) -> None:
        order = self._open_order()
        back = (order.pending if order else 0) - movement.amount
        if order and order.paid and not movement.amount and not movement.fingerprint:
            order.pending = 0
            order.mark("refused", movement.day, note=movement.note)
            return
        if order:
            self._take_as_gone(order, movement, back)
        if movement.fingerprint:
            self._credit(movement, back)
        else:
            self._mark_returned(movement.day, back, movement.note)

    def _take_as_gone(self, order: Order, movement: Movement, back: int) -> None:
        """Whatever came back, format 3 took the whole order as having gone out."""
        if order.paid and back < order.amount:
            paid, rest = from_kopecks(order.paid), from_kopecks(order.pending)
            values = {"number": str(order.number), "back": from_kopecks(back), "day": movement.day}
            self._doubt(doubts.REST_TAKEN_AS_PAID, paid=paid, rest=rest, **values)
        if back < order.amount:
            marked = order.last_mark("paid")
            order.mark("paid", marked.day if marked else movement.day, order.amount)
        order.gone, order.pending = order.amount, 0

    def _credit(self, movement: Movement, back: int) -> None:
        line, paid = Line(movement, False, back), [order for order in self.orders if order.paid]
        for earlier in self.orders:
            marked = earlier.last_mark("returned")
            if marked and not earlier.paid and not earlier.has_credit and earlier.amount == back:
                self._doubt(doubts.RETURN_COUNTED_TWICE, marked=marked.day, amount=from_kopecks(back), day=movement.day)
                break
        if len(paid) == 1 and paid[0].paid == back and not paid[0].back:
            paid[0].lines.append(line)
            paid[0].back = back
        else:
            self.set_aside.append(line)
            self._mark_returned(movement.day, back, movement.note)

    def _mark_returned(self, day: date, back: int, note: str) -> None:
        """The latest money comes back first."""
        for order in reversed(self.orders):
            if (part := min(back, order.paid)) > 0:
                order.back += part
                back -= part
                # A mark cannot bring back money that the bank sent later.
                order.mark("returned", max([day, *(line.movement.day for line in order.lines)]), order.back, note)

    def _undo(self, movement: Movement) -> None:
        """Everything paid was taken back, statements' lines too, and an exported transfer was pending in full."""
        reopened = None if self._held else self._last_numbered()
        if reopened:
            still_out = reopened.paid + reopened.pending
            if still_out < self.transfer.amount:
                sums = {"amount": from_kopecks(self.transfer.amount), "open": from_kopecks(still_out)}
                self._doubt(doubts.REOPENED, day=movement.day, number=str(reopened.number), **sums)
        for order in [order for order in self.orders if order.paid or order is reopened]:
            resend = order.last_mark("resend")
            self._forgotten += order.lines
            order.gone, order.back, order.pending, order.lines, order.marks = 0, 0, 0, [], []
            if order is reopened:
                order.amount = order.pending = self.transfer.amount
            elif order.number is None:
                self.orders.remove(order)
            else:
                order.mark("refused", movement.day, note=movement.note)
                order.marks += [resend] if resend else []
        if reopened:
            self._resend(movement.day)

    def _resend(self, day: date) -> None:
        for order in self.orders:
            if order.has_bounced:
                order.mark("resend", day)

    def _release(self, movement: Movement) -> None:
        """Of details that were corrected again later, only the account was kept."""
        account, final = movement.note, self.transfer.payee
        if movement is self._releases[-1] or account == final.account != self._listed.account:
            self._payee = final
        elif account == self._listed.account:
            self._payee = self._listed
        else:
            self._payee = Payee(self._listed.name, self._listed.inn, self._listed.kpp, account)
        self._resend(movement.day)

    def _doubt_forgotten_debits(self) -> None:
        if not self._forgotten:
            return
        seen = {line.movement.fingerprint for order in self.orders for line in order.lines}
        for line in self._forgotten:
            if line.debit and line.movement.fingerprint not in seen:
                seen.add(line.movement.fingerprint)
                self._doubt(doubts.DEBIT_TAKEN_BACK, amount=from_kopecks(line.amount), day=line.movement.day)

    def cancel(self, reason: str) -> None:
        """A correction made on a cancelled register is not kept, so the account that it replaced stays in doubt."""
        for order in self.orders:
            if order.payee.account != self.transfer.payee.account:
                order.marks = [mark for mark in order.marks if mark.kind != "resend"]
        self._recall(reason)

    def _recall(self, reason: str = "") -> None:
        """The bank is not to carry out what it still has."""
        if order := self._open_order():
            order.pending = 0
            order.mark("refused", self.last_day, note=reason)
            order.mark("resend", self.last_day)

    def _balance(self) -> None:
        """The row is what the user saw, so it stands even against its own movements."""
        row, paid, pending = self.transfer, 0, 0
        for order in self.orders:
            order_paid, order_pending = order.by_the_ledger()
            paid, pending = paid + order_paid, pending + order_pending
        if (paid, pending) == (row.paid, row.pending):
            return
        figures = {"paid": row.paid, "pending": row.pending, "logged_paid": paid, "logged_pending": pending}
        self._doubt(doubts.ROW_DISAGREES, **{name: from_kopecks(value) for name, value in figures.items()})
        if pending != row.pending:
            self._recall()
            if row.pending > 0 and row.number:
                self.orders.append(Order(None, row.number, self.last_day, row.payee, row.pending, pending=row.pending))
        if row.shares:
            self.without_order = row.paid - paid
        elif row.paid > paid:  # tax has no holder to settle with
            self.orders.append(Order(None, None, self.last_day, row.payee, row.paid - paid, gone=row.paid - paid))
            self.orders[-1].mark("paid", self.last_day, row.paid - paid)
        else:
            self._mark_returned(self.last_day, paid - row.paid, "")
