"""A made-up bank. It reads our 1C files, does with them what banks do, and writes statements."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from itertools import count
from typing import NamedTuple

from bondoffice.demo.made_up import made_up_account, made_up_inn
from tests.ledger_model.due import BUDGET, ZERO, down


class Party(NamedTuple):
    name: str
    inn: str
    account: str


US = Party('ООО "Условный агент"', made_up_inn(900), made_up_account("40702", 900))
OPENING = 10**7
_ITSELF = Party('АО "Вымышленный банк"', made_up_inn(901), made_up_account("47416", 901))
_STRANGER = Party('ООО "Условный арендодатель"', made_up_inn(902), made_up_account("40702", 902))
_RETURNS = (
    "Возврат п/п № {number} от {day}: счет получателя закрыт",
    "ВОЗВРАТ СРЕДСТВ ПО ПЛАТЕЖНОМУ ПОРУЧЕНИЮ N{number} ОТ {day}",
    "Возврат ошибочно зачисленной суммы, получатель {name}",
    "Возврат без исполнения, счет {account} не найден",
    "Неверные реквизиты получателя",
)


@dataclass
class Order:
    number: int
    day: date
    party: Party
    amount: Decimal
    purpose: str
    key: str = ""  # the payment and the payee, which the bank itself does not care about
    who: str = ""
    waiting: Decimal = ZERO
    refused: Decimal = ZERO
    coming_back: Decimal = ZERO
    repeated: bool = False
    lines: list = field(default_factory=list)

    def moved(self, debit):
        return sum(line.amount for line in self.lines if line.debit == debit)

    def last_day(self, debit):
        return max(line.day for line in self.lines if line.debit == debit)


class Line(NamedTuple):
    """`kind` is order, refund, funding or other. It and what follows it are in no statement."""

    day: date
    debit: bool
    amount: Decimal
    number: str
    party: Party
    purpose: str
    kind: str
    key: str = ""
    who: str = ""
    order: int = 0
    id: int = 0

    @property
    def signed(self):
        return -self.amount if self.debit else self.amount


def read_orders(path, account=US.account):
    found, keys = [], {}
    rows = path.read_bytes().decode("cp1251").split("\r\n")
    assert rows[0] == "1CClientBankExchange" and "КонецФайла" in rows
    for row in rows:
        key, _sign, value = row.partition("=")
        keys[key] = value
        if key == "КонецДокумента":
            assert keys["ПлательщикСчет"] == account
            party = Party(keys["Получатель1"], keys["ПолучательИНН"], keys["ПолучательСчет"])
            day = date(*map(int, reversed(keys["Дата"].split("."))))
            found.append(Order(int(keys["Номер"]), day, party, Decimal(keys["Сумма"]), keys["НазначениеПлатежа"]))
            keys = {}
    return found


class Bank:
    def __init__(self, random):
        self.random = random
        self.orders, self.files, self.lines = {}, [], []
        self._numbers = count(70001)

    @property
    def is_quiet(self):
        return not any(order.waiting or order.coming_back for order in self.orders.values())

    def accept(self, orders):
        self.files.append(orders)
        for order in orders:
            assert order.number not in self.orders, f"order number {order.number} is used twice"
            self.orders[order.number], order.waiting = order, order.amount

    def pay_at_once(self, order):
        self.orders[order.number] = order
        self._move(order, order.day, True, order.amount, order.party, order.purpose, order.number)
        order.coming_back = order.amount if self.random.random() < 0.2 else ZERO

    def post(self, day, debit, amount, party, purpose, kind, key="", who="", order=0, number=None):
        number = str(number or next(self._numbers))
        self.lines.append(Line(day, debit, amount, number, party, purpose, kind, key, who, order, len(self.lines)))
        return self.lines[-1]

    def _move(self, order, day, debit, amount, party, purpose, number):
        about = "order", order.key, order.who, order.number
        order.lines.append(self.post(day, debit, amount, party, purpose, *about, number=number))

    def _debit(self, order, day, amount):
        purpose, number = order.purpose, order.number
        if amount < order.amount and self.random.random() < 0.5:
            purpose, number = f"Частичная оплата п/п № {order.number}. {purpose}", None
        elif self.random.random() < 0.1:
            purpose, number = purpose.upper(), None
        self._move(order, day, True, amount, order.party, purpose, number)

    def _send_back(self, order, day):
        values = {"number": order.number, "day": f"{order.day:%d.%m.%Y}", **order.party._asdict()}
        purpose = self.random.choice(_RETURNS).format(**values)
        party, number = self.random.choice((order.party, _ITSELF)), self.random.choice((order.number, None))
        self._move(order, day, False, order.coming_back, party, purpose, number)
        order.coming_back = ZERO

    def work(self, day, trouble=0.4):
        """One pass over everything that is open."""
        for order in self.orders.values():
            if order.coming_back:
                self._send_back(order, day)
            if not order.waiting:
                continue
            fate = "pay"
            if self.random.random() < trouble:
                fate = self.random.choice(("wait", "refuse", "part", "return", "return", "part returns"))
            if fate == "refuse":
                self.refuse(order)
            elif fate != "wait":
                amount = order.waiting
                if fate.startswith("part"):
                    amount = down(amount * self.random.randint(20, 80) / 100) or amount
                order.waiting -= amount
                self._debit(order, day, amount)
                order.coming_back = amount if "return" in fate else ZERO

    def refuse(self, order):
        order.refused, order.waiting = order.refused + order.waiting, ZERO

    def repeat_last_file(self, day):
        for order in self.files[-1]:
            if order.moved(True) == order.amount and (day - order.day).days < 100:
                order.repeated = True
                self._move(order, day, True, order.amount, order.party, order.purpose, order.number)

    def do_other_business(self, day):
        """Some of it looks like ours: two of an order's number, payee and sum."""
        order = self.random.choice([None, *self.orders.values()])
        if order and order.who != BUDGET and self.random.random() < 0.3:
            purpose = self.random.choice(("Аренда за месяц", "Купон 1 по облигациям 4-07-00007-R"))
            self.post(day, True, order.amount, order.party, purpose, "other")
        elif order and self.random.random() < 0.5:
            self.post(day, True, Decimal("1000.07"), order.party, "Оплата по счету 15", "other", number=order.number)
        else:
            amount = order.amount if order else Decimal(5000)
            self.post(day, self.random.random() < 0.5, amount, _STRANGER, "Аренда по договору № 3", "other")

    def balance(self, day):
        return OPENING + sum(line.signed for line in self.lines if line.day <= day)

    def statement(self, first, last, today, account=US.account, balances=True):
        lines = [line for line in self.lines if first <= line.day <= last]
        span = [f"ДатаНачала={first:%d.%m.%Y}", f"ДатаКонца={last:%d.%m.%Y}", f"РасчСчет={account}"]
        rows = ["1CClientBankExchange", "ВерсияФормата=1.03", "Кодировка=Windows", f"ДатаСоздания={today:%d.%m.%Y}"]
        rows += span
        if balances:
            rows += ["СекцияРасчСчет", *span, f"НачальныйОстаток={self.balance(first - timedelta(1)):.2f}"]
            rows.append(f"ВсегоПоступило={sum(line.amount for line in lines if not line.debit):.2f}")
            rows.append(f"ВсегоСписано={sum(line.amount for line in lines if line.debit):.2f}")
            rows += [f"КонечныйОстаток={self.balance(last):.2f}", "КонецРасчСчет"]
        for line in lines:
            rows += _document(line, US._replace(account=account))
        return "\r\n".join([*rows, "КонецФайла", ""]).encode("cp1251")


def _document(line, us):
    day = f"{line.day:%d.%m.%Y}"
    rows = ["СекцияДокумент=Платежное поручение", f"Номер={line.number}", f"Дата={day}", f"Сумма={line.amount:.2f}"]
    for side, party in zip(("Плательщик", "Получатель"), (us, line.party)[:: 1 if line.debit else -1], strict=True):
        rows += [f"{side}Счет={party.account}", f"{side}ИНН={party.inn}", f"{side}1={party.name}"]
    rows.append(f"{'ДатаСписано' if line.debit else 'ДатаПоступило'}={day}")
    return [*rows, f"НазначениеПлатежа={line.purpose}", "КонецДокумента"]
