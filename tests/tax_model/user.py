"""A made-up office that does things at random, through the services, and tells the model of the law what it did."""

import random
from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal as D

from bondoffice.core.common.problems import InputError
from bondoffice.core.ledger.orders import progress_of
from bondoffice.core.parties.banking import Banking
from bondoffice.core.tax.rates import Opening
from bondoffice.services.approval import approval
from bondoffice.services.approval.settle_tax import gap_lines, settle_tax
from bondoffice.services.bank import hand_marks, orders
from bondoffice.services.book.settings import save_settings, settings
from bondoffice.services.holders.holder_identity import save_openings
from bondoffice.services.ledger import ledger, money_in
from bondoffice.services.registers import overpayments
from bondoffice.services.registers.register_preview import preview_register
from bondoffice.services.tax.differences import mend_status
from tests.office import B, Office, debit
from tests.tax_model.account import Moved
from tests.tax_model.law import ABROAD, AWAY, COMPANY, RESIDENT, Law, tax_on
from tests.tax_year import FOREIGN, OURS, person

BONDS, COUPON = 200_000, D("29.92")
RICH, OTHER = person(901, "Образцов Пётр Ильич", 60_000), person(902, "Примерова Анна Сергеевна", 45_000)
ABROAD_LTD = FOREIGN._replace(inn="9909000004", quantity=900)
STATUSES = [(RESIDENT, None)] * 4 + [(AWAY, None)] * 3 + [(AWAY, D(10)), (COMPANY, None)]
COMPANY_STATUSES = [(ABROAD, None)] * 3 + [(COMPANY, None)] * 2 + [(ABROAD, D(10)), (ABROAD, D(0))]


@dataclass(eq=False)
class Payment:
    office: Office
    key: str
    due: date
    traded: bool
    company_rate: int
    face: int  # repaid on each bond with this coupon
    coupon: D = COUPON
    listed: dict = field(default_factory=dict)  # holder: (bonds, status)
    registers: list = field(default_factory=list)  # (the list before it, its lines)
    funded: D | None = None

    def __repr__(self):
        return f"{self.office.id}/{self.key}"

    @property
    def is_new(self):
        return not self.registers


@dataclass(eq=False)
class Sent:
    order: object
    account: object
    move: Moved | None  # of what is with the bank
    with_bank: bool = True
    gone: D = D(0)
    back: D = D(0)


class User:
    def __init__(self, desk, seed):
        self.desk, self.random, self.law, self.log, self.done = desk, random.Random(seed), Law(), [], Counter()
        self.holders = [RICH, *self.random.choice(([], [OTHER], [ABROAD_LTD], [OTHER, ABROAD_LTD]))]
        self.usual = {RICH: (RESIDENT, None), OTHER: self.random.choice(STATUSES[2:8]), ABROAD_LTD: (ABROAD, None)}
        self.payments, self.sent, self.held, self.seen, self.remitted, self.ids = [], [], set(), {}, D(0), {}
        first_traded = self.random.random() < 0.5
        for number in range(self.random.choice((2, 2, 3))):
            start = date(2026, 3, 23) + timedelta(self.random.choice((0, 0, 1, 7, 21, -28)))
            traded = first_traded == (number == 0)
            count = self.random.choice((6, 6, 3, 2))
            terms = {"series": f"0{number + 1}", "quantity": BONDS, "traded": traded, "count": count}
            self.office = Office(desk, (), start=str(start), tax_agent=True, **terms)
            for place, item in enumerate(self.office.issue.payments[:4], 1):
                rate, face = 20 if traded else 25, 1000 * (place == count)
                self.payments.append(Payment(self.office, item.key, item.payable_on, traded, rate, face))
        save_settings(desk, OURS)
        save_settings(desk, replace(settings(desk, Banking), currency_code="00000"))
        self.on(date(2026, *self.random.choice(((9, 18), (9, 21), (10, 12), (12, 21), (12, 28)))))

    def on(self, day):
        self.today = self.desk.today = self.law.today = self.desk.reference.calendar.following(day)
        self.desk.forget()

    def note(self, what, *details):
        self.done[what] += 1
        self.log.append(" ".join(map(str, (self.today, what, *(getattr(item, "name", item) for item in details)))))

    def chance(self, share):
        return self.random.random() < share

    def pick(self, items):
        return self.random.choice(items) if (items := list(items)) else None

    def holder_id(self, who):
        return self.ids.get(who) or self.ids.setdefault(who, self.office.holder_id(who))

    def accounts(self, payment=None):
        return [own for own in self.law.accounts.values() if own.events and payment in (None, own.payment)]

    def people(self):
        return [who for who in self.holders if who is not ABROAD_LTD and self.law.of(who)]

    def bonds(self, who):
        return self.random.randint(1, self.random.choice((who.quantity, who.quantity, who.quantity // 50)))

    def status(self, who):
        return self.pick(COMPANY_STATUSES if who is ABROAD_LTD else STATUSES)

    # Registers

    def load_list(self, payment, listed):
        lines = [
            who._replace(quantity=bonds, tax_status=status[0], tax_rate=status[1])
            for who, (bonds, status) in listed.items()
            if bonds
        ]
        rest = B._replace(quantity=BONDS - sum(line.quantity for line in lines))
        payment.office.list(*lines, rest, key=payment.key)

    def approve(self, payment, listed, recorded):
        office, day = payment.office, payment.due if recorded else max(payment.due, self.today)
        if payment.is_new and self.chance(0.3):
            day = payment.due  # even if that has passed
        self.load_list(payment, listed)
        shown = preview_register(self.desk, office.issue, office.issue.payment(payment.key), day, already_paid=recorded)
        approved = office.approve(payment.key, pay_on=day, already_paid=recorded)
        assert [item.line for item in shown.lines] == [item.line for item in approved.lines], "the preview differs"
        added = []
        for who, (bonds, status) in listed.items():
            added += self.law.approve(self.law.account(payment, who), bonds * COUPON, status, day, recorded)
        payment.registers.append((payment.listed, [pair for pair in added if pair[0].payment is payment]))
        payment.listed = listed
        for other in dict.fromkeys(account.payment for account, _line in added if account.payment is not payment):
            self.note("later payment reckoned again", other)
            other.registers.append((other.listed, [pair for pair in added if pair[0].payment is other]))

    def first(self, recorded=False):
        last = self.today + timedelta(0 if recorded else 30)
        new = [item for item in self.payments if item.is_new and item.due <= last]
        coming = [item for item in new if item.due > self.today]
        if payment := self.pick(coming if coming and self.chance(0.5) else new):
            for who in self.holders:
                if self.chance(0.12):
                    self.usual[who] = self.status(who)
                    self.note("status by a later list", who, self.usual[who])
            listed = {who: (self.bonds(who) * self.chance(0.93), self.usual[who]) for who in self.holders}
            self.note("record" if recorded else "approve", payment, *listed.values())
            self.done["with the redemption"] += bool(payment.face)
            self.approve(payment, listed, recorded)
            if not recorded and self.chance(0.15) and payment.funded is None:
                self.fund(payment)
            if not recorded and self.chance(0.6):
                self.send(payment)

    def record(self):
        self.first(recorded=True)

    def correct(self):
        if payment := self.pick(item for item in self.payments if item.registers):
            who = self.pick(self.holders)
            bonds, status = was = payment.listed[who]
            if self.chance(0.5 if who is ABROAD_LTD else 0.3):
                status = self.status(who)
            if status == was[1] or self.chance(0.3):
                earlier = [listed[who][0] for listed, _lines in payment.registers[1:]]
                bonds = self.pick([0, self.bonds(who), self.bonds(who), bonds + 1, bonds // 2, *earlier[-1:]])
            if (bonds, status) == was or not (bonds or was[0]):
                return
            lines = [line for own in self.accounts(payment) for line in own.lines]
            recorded = bool(lines) and all(line.recorded for line in lines) and self.chance(0.7)
            what = "raise" if bonds > was[0] else "lower" if bonds < was[0] else "keep"
            gone = any(not item.planned for item in self.law.account(payment, who).sums(self.today))
            what += " the record" if recorded else " after the money" if gone else " before the money"
            self.note(what + " with a new status" * (status != was[1]), payment, who, bonds, status)
            self.done["a company's new status"] += who is ABROAD_LTD and status != was[1]
            self.approve(payment, payment.listed | {who: (bonds, status)}, recorded)

    def cancel(self):
        if payment := self.pick(item for item in self.payments if item.registers):
            register = ledger.active_registers(self.desk, payment.office.id, payment.key)[-1]
            try:
                approval.cancel_register(self.desk, register, "made up")
            except InputError:  # money has gone on it
                return
            self.note("cancel", payment)
            was = payment.listed
            payment.listed, lines = payment.registers.pop()
            for account, line in lines:
                account.events.remove(line)
            if payment.registers and payment.listed != was:
                self.load_list(payment, payment.listed)

    # Money

    def fund(self, payment=None):
        if payment := payment or self.pick(item for item in self.payments if item.registers):
            left = BONDS * (COUPON + payment.face) - (payment.funded or 0)
            amount = left if payment.funded and self.chance(0.7) else (left * self.random.randint(10, 90)) // 100
            if amount:
                issue = payment.office.issue
                self.note("part funding" if amount < left else "the rest of the funding", payment, amount)
                money_in.record_money_in(self.desk, issue, issue.payment(payment.key), self.today, amount)
                payment.funded = (payment.funded or 0) + amount

    def send(self, payment=None):
        payment = payment or self.pick(own.payment for own in self.accounts() if own.owed > 0)
        if not (payment and payment.registers):
            return
        path = self.desk.book.path.with_name("orders.txt")
        path.unlink(missing_ok=True)
        day = self.pick((self.today, max(self.today, payment.due)))
        options = orders.usual_options(self.desk, day)
        try:
            made = orders.export_orders(self.desk, options, path, [payment.office.obligation(payment.key)])
        except InputError as error:
            self.note("export refused", payment, error)
            return
        batch = []
        for order in made:
            who = next((who for who in self.holders if who.inn == order.payee.inn), None)
            batch.append(item := Sent(order, who and self.law.account(payment, who), None))
            if who:
                early = "send for a later day" if day > self.today else "send early"
                self.note(early if payment.due > self.today else "send", payment, who, order.amount, day)
                assert who not in self.held and order.amount <= item.account.owed, "too much was sent"
                item.move = Moved("left", day, order.amount, order.id, (order.amount, order.tax))
                item.account.events.append(item.move)
        self.sent += batch
        if batch and self.chance(0.65):
            self.debit(batch)

    def debit(self, batch=None):
        if batch := [item for item in batch or self.sent if item.with_bank and item.order.day <= self.today]:
            self.note("the bank pays", *(item.order.amount for item in batch))
            if self.chance(0.3) and (whole := [item for item in batch if not item.gone]):
                self.office.load(*(debit(item.order, f"{self.today:%d.%m.%Y}") for item in whole))
            # A statement leaves an order that is months old for the user to match.
            now = orders.orders_by_id(self.desk, [item.order.id for item in batch])
            waiting = [order for order in now if progress_of(order).with_bank]
            for key in sorted({order.obligation_id for order in waiting}):
                hand_marks.mark_paid(
                    self.desk, [order.id for order in waiting if order.obligation_id == key], self.today
                )
            for item in batch:
                item.with_bank, item.gone = False, item.order.amount
                if item.move:
                    item.move.day = self.today

    def part_of(self, amount):
        return (amount * self.random.randint(10, 90)) // 100

    def pay_part(self):
        """The rest stays with the bank, which has now said that it did not leave earlier."""
        item = self.pick(item for item in self.sent if item.with_bank and item.move and item.order.day <= self.today)
        if item and (part := self.part_of(item.move.amount)):
            self.note("the bank pays a part", item.order.amount, part)
            item.gone += part
            hand_marks.mark_paid(self.desk, [item.order.id], self.today, item.gone)
            item.move.day = self.today
            item.move, paid = replace(item.move, amount=item.move.amount - part), item.move
            paid.amount = part
            item.account.events.append(item.move)
            if self.chance(0.6):
                self.pick((self.refuse, self.bounce))(item)

    def refuse(self, item=None):
        if item := item or self.pick(item for item in self.sent if item.with_bank and item.move):
            self.note("the bank refuses the rest" if item.gone else "the bank refuses", item.order.amount)
            hand_marks.mark_refused(self.desk, [item.order.id], self.today, "made up")
            item.account.events.remove(item.move)
            item.with_bank = False
            self.office.set_account(item.account.who)

    def bounce(self, item=None):
        """A whole order's return ends what is left of it. One that comes back before we saw it go has gone."""
        dated = (item for item in self.sent if item.move and item.order.day <= self.today)
        if item := item or self.pick(item for item in dated if item.gone > item.back or item.with_bank):
            left = item.gone - item.back
            part = self.pick((0, 0, self.part_of(left), left * (item.gone < item.order.amount)))
            what = "return of a part" if part else "return"
            what += " of an order paid in part" if 0 < item.gone < item.order.amount else ""
            self.note(what, item.account.payment, item.account.who, item.order.amount, part)
            hand_marks.mark_returned(
                self.desk, item.order.id, self.today, "made up", (part and item.back + part) or None
            )
            if item.with_bank and not part:
                if item.gone:
                    item.account.events.remove(item.move)
                item.with_bank, item.gone = False, item.gone or item.order.amount
            part = part or item.gone - item.back
            item.account.events.append(Moved("bounced", self.today, part, item.order.id))
            item.back += part
            self.office.set_account(item.account.who)

    def hold(self):
        if who := self.pick(who for who in self.holders for _ in range(1 + 3 * (who in self.held)) if self.law.of(who)):
            self.note("release" if who in self.held else "hold", who)
            (self.office.release if who in self.held else self.office.hold)(who)
            self.held ^= {who}

    def recover(self):
        if account := self.pick(own for own in self.accounts() if own.owed < 0):
            line = account.payment.office.line(account.who, account.payment.key)
            how = self.pick(("repay", "repay", "repay a part", "set off", "set off", "write off"))
            try:
                if how == "set off":
                    overpayments.set_off(*line)
                elif how == "write off":
                    overpayments.write_off(*line, "made up")
                else:
                    part = -account.owed // 2 if "part" in how else None
                    overpayments.record_refund(*line, self.today, part or None)
            except InputError:
                if not any(item.with_bank and item.account is account for item in self.sent):
                    raise
                how = "recovery refused while the order is with the bank"
            self.note(how, account.payment, account.who, -account.owed)

    def remit(self):
        keys = [item.office.obligation(item.key) for item in self.payments if item.registers]
        if key := self.pick(key for key in keys if hand_marks.tax_to_mark(self.desk, key)):
            self.note("remit", amount := hand_marks.tax_to_mark(self.desk, key))
            hand_marks.mark_tax_paid(self.desk, [key], self.today)
            self.remitted += amount

    # The person's year

    def settle(self):
        if found := self.pick(
            (who, year) for who in self.people() for year in (2026, 2027) if self.law.settlement(who, year)
        ):
            (who, year), changes = found, self.law.settlement(*found)
            recorded = all(line.recorded for own in changes for line in own.lines) and self.chance(0.5)
            what = "settle a claim" if sum(changes.values()) > 0 else "settle an excess"
            self.note(what + " in the record" * recorded, who, year)
            shown = gap_lines(self.desk, self.holder_id(who), year)
            made = settle_tax(self.desk, self.holder_id(who), year, in_the_record=recorded)
            assert made == shown, "the preview differs"
            for account, tax in changes.items():
                day = account.sums(self.today)[-1].day if recorded else self.today
                added = self.law.add(account, day, D(0), tax, account.lines[-1].listed, False, recorded, year)
                account.payment.registers.append((account.payment.listed, [added]))

    def mend(self):
        years = ((who, year, self.law.status(who, year)) for who in self.people() for year in (2026, 2027))
        if found := self.pick(item for item in years if item[2]):
            who, year, status = found
            self.note("status on the card", who, year, name := AWAY if status[0] == RESIDENT else RESIDENT)
            try:
                mend_status(self.desk, self.holder_id(who), year, name, "made up")
            except InputError:  # the card has no year for one whom the lists call a company
                if status[0] != COMPANY:
                    raise
            else:
                self.law.mend(who, year, name)

    def opening(self):
        if who := self.pick(who for who in self.holders if who is not ABROAD_LTD):
            if not (who in self.ids or self.law.of(who)):  # a list makes them known, before any register
                if not (payment := self.pick(item for item in self.payments if item.is_new)):
                    return
                self.load_list(payment, {who: (1, self.usual[who])})
            income = D(self.pick((100_000, 2_390_000, 2_500_000))) + self.random.randint(0, 9999) / D(100)
            tax = tax_on((RESIDENT, None), income) + self.pick((0, 0, 0, -500, 500))
            self.note("opening", who, year := self.pick((2026, self.today.year)), income, tax)
            self.law.openings[who, year] = income, tax
            own = [Opening(key[1], *sums) for key, sums in self.law.openings.items() if key[0] is who]
            save_openings(self.desk, self.holder_id(who), own)

    def wait(self):
        coming = [item.due for item in self.payments if item.due > self.today] or [self.today]
        self.on(min(coming) if self.chance(0.4) else self.today + timedelta(self.pick((1, 2, 9, 14))))
        self.note("wait in " + str(self.today.year))

    def act(self):
        weights = {self.first: 5, self.record: 2, self.correct: 6, self.cancel: 1, self.fund: 1, self.send: 4}
        weights |= {self.debit: 1, self.pay_part: 3, self.refuse: 1.5, self.bounce: 2, self.hold: 0.7, self.remit: 1}
        weights |= {self.recover: 4, self.settle: 3, self.mend: 0.7, self.opening: 0.5, self.wait: 4}
        before = len(self.log)
        while len(self.log) == before:
            self.random.choices(list(weights), list(weights.values()))[0]()

    def read_settlements(self):
        """The program chooses when and against what a set-off is made. The ledger's own model checks that."""
        found = {}
        for payment in (item for item in self.payments if self.accounts(item)):
            found[payment] = own = ledger.ledger_by_id(self.desk, payment.office.obligation(payment.key))
            for account in self.accounts(payment):
                facts = {
                    item.id: item for item in own.facts.settlements if item.ref.holder_id == self.holder_id(account.who)
                }
                known = self.seen.setdefault(account, {})
                for key in known.keys() - facts.keys():  # a write-off that a correction has undone
                    account.events.remove(known.pop(key))
                for key, item in facts.items():
                    if key not in known:
                        self.note("settled by " + item.kind, payment, account.who, item.amount)
                        kind = "written off" if item.kind == "write-off" else "left" if item.amount > 0 else "repaid"
                        known[key] = Moved(kind, item.day, abs(item.amount))
                        account.events.append(known[key])
        return found
