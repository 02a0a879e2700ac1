"""A made-up statement of our first account, through today."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common.money import total
from bondoffice.core.ledger.statements import Match
from bondoffice.core.parties.own_details import Profile
from bondoffice.core.parties.payees import Payee
from bondoffice.services.bank.statements import load_statement
from bondoffice.services.book.desk import Desk
from bondoffice.services.book.settings import settings


class Line(NamedTuple):
    day: date
    amount: Decimal  # negative if it goes out
    party: Payee
    purpose: str
    number: int | None = None


def _document(us: Payee, line: Line, number: int) -> list[str]:
    sides = zip(("Плательщик", "Получатель"), (us, line.party) if line.amount < 0 else (line.party, us), strict=True)
    return [
        "СекцияДокумент=Платежное поручение",
        f"Номер={line.number or number}",
        f"Сумма={abs(line.amount)}",
        f"{'ДатаСписано' if line.amount < 0 else 'ДатаПоступило'}={line.day:%d.%m.%Y}",
        *(f"{s}1={who.name}\n{s}ИНН={who.inn}\n{s}Счет={who.account}\n{s}БИК={who.bic}" for s, who in sides),
        f"НазначениеПлатежа={line.purpose}. Вымышленный платеж",
        "КонецДокумента",
    ]


def load_made_up(desk: Desk, opening: Decimal, lines: Sequence[Line]) -> list[Match]:
    ours = settings(desk, Profile)
    us = ours.payer(ours.accounts[0])
    head = [
        "1CClientBankExchange",
        "СекцияРасчСчет",
        f"ДатаНачала={min(line.day for line in lines):%d.%m.%Y}",
        f"ДатаКонца={desk.today:%d.%m.%Y}",
        f"РасчСчет={us.account}",
        f"НачальныйОстаток={opening}",
        f"КонечныйОстаток={opening + total(line.amount for line in lines)}",
        "КонецРасчСчет",
    ]
    documents = (text for number, line in enumerate(lines, 701) for text in _document(us, line, number))
    path = desk.book.path.with_name("statement.txt")
    path.write_text("\n".join([*head, *documents, "КонецФайла"]), "cp1251")
    return load_statement(desk, path).matches
