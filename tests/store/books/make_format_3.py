"""How the format 3 books beside this file were made: python make_format_3.py CHECKOUT_OF_RELEASE_1 FOLDER

Everything in them is made up. Each issue has 1,000 bonds and pays 29.92 a bond on 2026-09-21; A holds 100, B 600 and
C 300. Beside each book goes release 1's own reading of it, as JSON.
"""

import json
import shutil
import sys
import tempfile
from collections import defaultdict
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

sys.path.insert(0, sys.argv[1])

# isort: off

from bondoffice.core import events as ev
from bondoffice.core.holders import Holder
from bondoffice.core.profile import Banking
from bondoffice.core.tax import Opening, TaxTable
from bondoffice.core.terms_check import terms_from
from bondoffice.services import bank, transfers
from bondoffice.services.agenda import settle_before
from bondoffice.services.demo import US
from bondoffice.services.desk import Desk
from bondoffice.services.holders import save_list
from bondoffice.services.issues import save_issue
from bondoffice.services.made_up import BANK, BIC, CORR_ACCOUNT, made_up_account, made_up_inn
from bondoffice.services.operations import record
from bondoffice.services.registers import active_runs, frozen_register
from bondoffice.services.runs import approve, cancel_run
from bondoffice.services.settings import save_settings, settings

TODAY, DUE, COUPON = date(2026, 12, 20), date(2026, 9, 21), "coupon:1"
OURS = US.accounts[0].account


def after(days):
    return DUE + timedelta(days)


def holder(name, bonds, number, status="resident-company"):
    person = status.endswith("person")
    account = made_up_account("40817" if person else "40702", number)
    return Holder(name, bonds, made_up_inn(number, person=person), "", account, BIC, BANK, CORR_ACCOUNT, status)


def statement_text(lines):
    """Each line is the day, the sum (negative for a credit), the order's number and the other side's account."""
    text = ["1CClientBankExchange", "ВерсияФормата=1.03", f"РасчСчет={OURS}"]
    for day, amount, number, account in lines:
        payer, payee, dated = (OURS, account, "ДатаСписано") if amount > 0 else (account, OURS, "ДатаПоступило")
        purpose = "Выплата по облигациям" if amount > 0 else f"Возврат по п/п № {number}"
        text += ["СекцияДокумент=Платежное поручение", f"Номер={number}", f"Сумма={abs(amount)}"]
        text += [f"{dated}={day:%d.%m.%Y}", f"ПлательщикСчет={payer}", f"ПолучательСчет={payee}"]
        text += [f"НазначениеПлатежа={purpose}", "КонецДокумента"]
    return "\r\n".join([*text, "КонецФайла"]).encode("cp1251")


class Case:
    """One issue, with holders of its own."""

    def __init__(self, desk, series, **more):
        self.desk, self.lines, first = desk, [], 10 * (len(desk.issues()) + 1)
        self.holders = [holder("A", 100, first, "resident-person"), holder("B", 600, first + 1)]
        self.holders.append(holder("C", 300, first + 2))
        self.other_account = made_up_account("40702", first + 3)
        terms = {"issuer": "ООО «Условный эмитент»", "series": series, "face": 1000, "quantity": 1000}
        terms |= {"start": "2026-06-22", "periods": {"count": 4, "days": 91}}
        terms |= {"coupons": [{"first": 1, "last": 4, "kind": "fixed", "rate": "12"}]}
        self.id = save_issue(desk, terms_from(terms | more))

    def approve(self, key=COUPON, holders=None):
        issue = self.desk.issue(self.id)
        if issue.needs_list(issue.payment(key)):
            save_list(self.desk, issue, issue.payment(key), holders or self.holders)
        approve(self.desk, self.id, key, "Бухгалтер", despite_overpayment=True)
        self.run = active_runs(self.desk, self.id, key)[-1]
        return self

    def export(self, day=DUE, **options):
        banking = settings(self.desk, Banking)
        options = bank.OrderOptions(day, OURS, banking.next_number, banking.purpose, **options)
        bank.export_orders(self.desk, self.run, options, self.desk.book.path.with_name("orders.txt"))
        return self

    def transfer(self, name="B"):
        return next(item for item in transfers.transfers_of(self.desk, self.run) if item.payee.name == name)

    def line(self, day, amount=None, name="B"):
        transfer = self.transfer(name)
        return day, transfer.amount if amount is None else Decimal(amount), transfer.number, transfer.payee.account

    def load(self, *lines):
        path = self.desk.book.path.with_name("statement.txt")
        path.write_bytes(statement_text(lines))
        bank.apply_statement(self.desk, bank.match_statement(self.desk, path), path.name)
        self.lines += lines

    def paid(self, day, amount=None, name="B"):
        transfers.mark_paid(self.desk, self.run, [self.transfer(name).id], day, amount and Decimal(amount))

    def returned(self, day, amount=None, name="B"):
        key = self.transfer(name).id
        transfers.mark_returned(self.desk, self.run, key, day, "Счёт закрыт", amount and Decimal(amount))

    def correct_account(self):
        transfer = self.transfer()
        transfers.release(self.desk, self.run, transfer.id, transfer.payee._replace(account=self.other_account))

    def claim(self):
        record(self.desk, self.id, ev.Missed(DUE, COUPON, "Нет средств"))
        b = self.holders[1]
        claim = ev.Tender(b.name, b.quantity, None, *b[2:9])
        return f"guarantee:{record(self.desk, self.id, ev.Claims(after(16), COUPON, (claim,)))}"


def everyday(desk, folder):
    taxed = Case(desk, "taxed", tax_agent=True).approve().export()
    shutil.copyfile(desk.book.path, folder / "format-3-earlier.bondoffice")
    taxed.export(with_tax=True, again=True)
    taxed.load(taxed.line(DUE, name="A"), taxed.line(DUE), taxed.line(after(1), -17952))
    taxed.paid(after(1), name="C")
    taxed.correct_account()
    taxed.export(after(2))
    taxed.load(taxed.line(after(2)))
    taxed.approve("coupon:2")
    transfers.hold(desk, taxed.run, taxed.transfer("C").id, "Арест")

    cancelled = Case(desk, "cancelled").approve().export()
    cancelled.returned(after(1))
    cancelled.correct_account()
    cancel_run(desk, cancelled.run, "Не тот список", recalled=True)
    cancelled.approve(holders=[h._replace(address="Москва") for h in cancelled.holders])

    nominee = Case(desk, "authorised")
    a, b, c = nominee.holders
    through = {"payee": "N", "payee_inn": made_up_inn(7), "account": made_up_account("40701", 7)}
    nominee.approve(holders=[a._replace(**through), b._replace(**through), c._replace(type_c=True)])
    nominee.paid(DUE, "1000.01", "N")
    nominee.export(after(1))

    Case(desk, "issuer", role="issuer").approve()

    raised = Case(desk, "raised").approve().export()
    raised.returned(after(1))
    terms = desk.issue(raised.id).terms
    save_issue(desk, replace(terms, coupons=(replace(terms.coupons[0], rate=Decimal(13)),)), raised.id)
    raised.approve()
    return taxed.lines


def doubtful(desk, _folder):
    one = Case(desk, "return twice").approve().export()
    back = one.line(after(1), -17952)
    one.returned(after(1))
    one.correct_account()
    one.export(after(1))
    one.load((*back[:3], one.other_account), one.line(after(1)))
    one.correct_account()

    two = Case(desk, "debit after return").approve().export()
    two.returned(after(1))
    two.load(two.line(DUE), two.line(after(1), -17952))

    four = Case(desk, "part returned").approve().export()
    four.load(four.line(DUE, 10_000))
    four.returned(after(1), 10_000)

    five = Case(desk, "undone").approve().export()
    five.load(five.line(DUE, 10_000))
    five.paid(after(1))
    transfers.undo_paid(desk, five.run, [five.transfer().id], "Ошибка")

    seven = Case(desk, "settled")
    settle_before(desk, seven.id, after(1))
    seven.approve()

    eight = Case(desk, "list corrected", tax_agent=True).approve()
    for name in "ABC":
        eight.paid(DUE, name=name)
    a, b, c = eight.holders
    eight.approve(holders=[a._replace(quantity=50), b._replace(quantity=650), c])

    eighteen = Case(desk, "guarantor cancelled", guarantee={"cap": 1_000_000})
    guarantors = eighteen.approve(eighteen.claim()).run
    record(desk, eighteen.id, ev.LatePayment(after(20), COUPON))
    eighteen.approve()
    cancel_run(desk, guarantors, "Ошибка")

    twenty = Case(desk, "guarantor entered", guarantee={"cap": 1_000_000})
    twenty.approve(twenty.claim()).paid(after(30))
    record(desk, twenty.id, ev.LatePayment(after(30), COUPON, Decimal(17952)))
    twenty.approve()
    return two.lines


def reading(desk):
    """By series, payment and payee: what is due, tax, paid and with the bank."""
    found = defaultdict(lambda: [Decimal("0.00")] * 4)

    def add(key, *sums):
        found[key] = [old + new for old, new in zip(found[key], sums, strict=True)]

    for issue in desk.issues():
        for run in active_runs(desk, issue.id):
            place = f"{issue.terms.series}/{run.payment.key}"
            for line in frozen_register(desk, run).lines:
                add(f"{place}/{line.holder.payee or line.holder.name}", line.gross, line.tax, 0, 0)
            for item in transfers.transfers_of(desk, run):
                add(f"{place}/{item.payee.name if item.kind == 'holder' else item.kind}", 0, 0, item.paid, item.pending)
    return {key: " ".join(map(str, sums)) for key, sums in found.items()}


def openings(desk, _folder):
    """Earlier income of a listed holder, of one listed with no ИНН, and of two who are in no list yet."""
    case = Case(desk, "01", tax_agent=True)
    case.holders[2] = holder("Условный Пётр", 300, 12, "resident-person")._replace(inn="")
    named = case.holders[0].inn, "условный петр", made_up_inn(77, person=True), "Условная Анна"
    figures = tuple(Opening(name, 2026, Decimal(2400000), Decimal(312000)) for name in named)
    save_settings(desk, replace(settings(desk, TaxTable), openings=figures))
    case.approve()
    return []


def main(folder):
    for fill in (everyday, doubtful, openings):
        with tempfile.TemporaryDirectory() as scratch:
            desk, name = Desk(Path(scratch) / "book.bondoffice", TODAY), f"format-3-{fill.__name__}"
            desk.book.user = "accountant"
            save_settings(desk, US)
            (folder / f"{name}.txt").write_bytes(statement_text(fill(desk, folder)))
            (folder / f"{name}.json").write_text(
                json.dumps(reading(desk), ensure_ascii=False, indent=1) + "\n", "utf-8"
            )
            desk.close()
            shutil.copyfile(desk.book.path, folder / f"{name}.bondoffice")


if __name__ == "__main__":
    main(Path(sys.argv[2]))
