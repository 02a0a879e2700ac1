"""Payment orders in the 1CClientBankExchange 1.03 format."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from datetime import date, datetime

from bondoffice.core.common import wording
from bondoffice.core.common.problems import InputError, Problem
from bondoffice.core.ledger.runs import Run
from bondoffice.core.ledger.transfers import Transfer
from bondoffice.core.parties.banking import MAX_PURPOSE, Banking
from bondoffice.core.parties.payees import Payee, text_problem
from bondoffice.i18n import _, in_language
from bondoffice.progress import tracked

_Pairs = Iterator[tuple[str, object]]
_ORDER = "Платежное поручение"


def _one_line(value: object) -> str:
    """The format has no escaping, so a line break would start a key of the text's own choosing."""
    return unicodedata.normalize("NFC", " ".join(re.sub(r"[\x00-\x1f\x7f]", " ", str(value)).split()))


def purpose_of(transfer: Transfer, run: Run, banking: Banking) -> str:
    if transfer.kind != "holder":
        return banking.tax_purpose
    terms = run.frozen.terms
    with in_language("ru"):
        title = run.payment.title
        title = _("Top-up: {payment}", payment=title.lower()) if run.frozen.supplementary else title
    values = {
        "payment": title,
        "issuer": terms.issuer,
        "series": terms.series,
        "number": terms.registration_number or terms.isin,
        "quantity": str(transfer.quantity),
        "record_date": wording.day(run.payment.record_date),
        "tax": f"{transfer.tax:.2f}",
    }
    filled = re.sub(r"{(\w+)}", lambda match: values.get(match[1], match[0]), banking.purpose)
    return _one_line(filled).replace(" ,", ",")


def _side(side: str, party: Payee) -> _Pairs:
    bank, _comma, city = party.bank.rpartition(", ")
    if not re.match(r"г[. ]", city):
        bank, city = party.bank, ""
    yield f"{side}Счет", party.account
    yield side, f"ИНН {party.inn} {party.name}" if party.inn else party.name
    yield f"{side}ИНН", party.inn
    yield f"{side}1", party.name
    yield f"{side}РасчСчет", party.account
    yield f"{side}Банк1", bank or party.bank
    yield f"{side}Банк2", city
    yield f"{side}БИК", party.bic
    yield f"{side}Корсчет", party.corr_account


def _order(transfer: Transfer, payer: Payee, purpose: str, banking: Banking) -> _Pairs:
    tax = transfer.kind != "holder"
    yield "СекцияДокумент", _ORDER
    yield "Номер", transfer.number
    yield "Дата", wording.day(transfer.sent_on or date.min)
    yield "Сумма", f"{transfer.pending:.2f}"
    yield from _side("Плательщик", payer)
    yield from _side("Получатель", transfer.payee)
    if transfer.to_person and banking.person_code:
        yield "КодНазПлатежа", banking.person_code
    yield "ВидОплаты", "01"
    if tax:
        yield "Код", "0"
    yield "НазначениеПлатежа", purpose
    if tax:
        yield "СтатусСоставителя", banking.payer_status
    yield "ПлательщикКПП", "0" if tax else payer.kpp
    if transfer.payee.kpp:
        yield "ПолучательКПП", transfer.payee.kpp
    if tax:
        yield "ПоказательКБК", banking.kbk
        yield "ОКАТО", banking.oktmo
        yield from ((f"Показатель{name}", "0") for name in ("Основания", "Периода", "Номера", "Даты"))
    yield "Очередность", "5"


def orders_file(transfers: Sequence[Transfer], run: Run, payer: Payee, banking: Banking, created: datetime) -> bytes:
    """The file for transfers that already have their numbers and dates, or InputError for what will not fit."""
    days = [transfer.sent_on for transfer in transfers if transfer.sent_on]
    lines = [
        "1CClientBankExchange",
        "ВерсияФормата=1.03",
        "Кодировка=Windows",
        "Отправитель=BondOffice",
        "Получатель=",
        f"ДатаСоздания={wording.day(created)}",
        f"ВремяСоздания={created:%H:%M:%S}",
        f"ДатаНачала={wording.day(min(days))}",
        f"ДатаКонца={wording.day(max(days))}",
        f"РасчСчет={payer.account}",
        f"Документ={_ORDER}",
    ]
    problems: dict[str, Problem] = {}
    for transfer in tracked(transfers, len(transfers)):
        purpose = purpose_of(transfer, run, banking)
        if message := text_problem(purpose, MAX_PURPOSE):
            place = _("The purpose of the order to {name}", name=transfer.payee.name)
            problems.setdefault(message, Problem(message, "purpose", place=place))
        pairs = _order(transfer, payer, purpose, banking)
        lines.append("".join(f"{key}={_one_line(value)}\r\n" for key, value in pairs) + "КонецДокумента")
    if problems:
        raise InputError(*problems.values())
    return "\r\n".join([*lines, "КонецФайла", ""]).encode("cp1251")
