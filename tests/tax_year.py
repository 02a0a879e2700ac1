"""A made-up tax year. Each coupon is 29.92 a bond, paid on 23.03, 22.06, 21.09 and 21.12.2026.

RICH crosses the threshold in September, and their last coupon slips into January. SMALL's June payment comes back
and goes again. MISLISTED is taken for a non-resident in September, which then stands for the year: 30% of 44,880 is
13,464, so 9,574 is withheld. A corrected list makes that 5,834, and 7,630 is refunded in October.
"""

from dataclasses import replace

from bondoffice.core.parties.banking import Banking
from bondoffice.core.parties.own_details import Signatory
from bondoffice.core.tax.deadlines import HalfMonth
from bondoffice.demo.book import US
from bondoffice.demo.made_up import made_up_account, made_up_inn
from bondoffice.services.book.settings import save_settings, settings
from bondoffice.services.tax import tax_filings
from tests.office import A, B, Office, debit, returned
from tests.support import day

OURS = replace(
    US,
    tax_office="7700",
    oktmo="45000000",
    phone="+7 000 000-00-00",
    signatories=(Signatory("Директор", "Примеров Пример Примерович"),),
)


def person(number, name, bonds, status="resident-person", **more):
    details = {"inn": made_up_inn(number, person=True), "account": made_up_account("40817", number)}
    return A._replace(name=name, quantity=bonds, tax_status=status, **details | more)


RICH = person(
    901, "Образцов Пётр Ильич", 30_000, birth_date="1970-02-01", citizenship="РФ", document="паспорт 00 00 000001"
)
AWAY = person(902, "Примерова Анна Сергеевна", 1_000, "foreign-person")
SMALL = person(903, "Условный Иван Олегович", 100)
MISLISTED = person(904, "Макетова Вера Павловна", 500)
FOREIGN = B._replace(
    name="Fictive Ltd",
    inn="",
    kpp="",
    quantity=400,
    tax_status="foreign-company",
    citizenship="Кипр",
    account=made_up_account("40807", 905),
)
HOLDERS = (RICH, AWAY, SMALL, MISLISTED, FOREIGN, B._replace(quantity=8_000))


class Year(Office):
    def __init__(self, desk):
        super().__init__(desk, (), start="2025-12-22", quantity=40_000, tax_agent=True)
        save_settings(desk, OURS)
        save_settings(desk, replace(settings(desk, Banking), currency_code="00000"))

    def on(self, today):
        self.desk.today = day(today)
        self.desk.forget()
        return today

    def coupon(self, number, today, holders=HOLDERS):
        self.list(*holders, key=f"coupon:{number}")
        return self.pay(f"coupon:{number}", self.on(today))

    def notify(self, today):
        return tax_filings.write_notice(self.desk, HalfMonth.of(day(today)), self.desk.book.path.parent)

    def remit(self, today):
        sent = self.export(self.on(today), with_tax=True)
        self.load(*(debit(order, f"{day(today):%d.%m.%Y}") for order in sent))
        return sum(order.amount for order in sent)

    def to_december(self):
        self.coupon(1, "2026-03-23")
        self.notify("2026-03-23")
        self.remit("2026-04-03")
        small = next(order for order in self.coupon(2, "2026-06-22") if order.payee.inn == SMALL.inn)
        self.on("2026-06-25")
        self.load(returned(small, "24.06.2026"))
        self.set_account(SMALL)
        self.notify("2026-06-22")
        self.remit("2026-06-25")
        self.coupon(
            3, "2026-09-21", [h._replace(tax_status="foreign-person") if h is MISLISTED else h for h in HOLDERS]
        )
        self.notify("2026-09-21")
        self.remit("2026-09-28")
        self.on("2026-10-05")
        self.coupon(3, "2026-10-05")
        self.list(*HOLDERS, key="coupon:4")
        self.on("2026-12-21")
        self.approve("coupon:4")
        self.hold(RICH, "A question about the account")
        self.load(*(debit(order, "21.12.2026") for order in self.export("2026-12-21")))
        return self

    def into_january(self):
        self.on("2027-01-11")
        self.release(RICH)
        self.load(*(debit(order, "11.01.2027") for order in self.export("2027-01-11")))
        return self
