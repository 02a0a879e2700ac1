"""A bank statement in the 1CClientBankExchange format."""

import hashlib
from collections import Counter
from pathlib import Path

from bondoffice.core.common.decoding import to_date, to_decimal
from bondoffice.core.common.money import is_whole_kopecks, rounded
from bondoffice.core.common.problems import InputError, Problem
from bondoffice.core.ledger.statements import BankLine
from bondoffice.i18n import _
from bondoffice.progress import tracked
from bondoffice.readers.tables import decode_text, read_bytes

_Document = dict[str, str]


def read_statement(path: Path) -> list[BankLine]:
    data = read_bytes(path)
    try:
        return parse_statement(decode_text(data))
    except InputError as error:
        raise error.within(path.name) from None


def parse_statement(text: str) -> list[BankLine]:
    rows = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    if next(filter(None, map(str.strip, rows)), "") != "1CClientBankExchange":
        raise InputError(_("This is not a 1C bank file. In the bank's program, export the statement for 1C."))
    documents, accounts = _documents(rows)
    lines: list[BankLine] = []
    problems: list[Problem] = []
    repeats: Counter[str] = Counter()
    for number, document in documents:
        # A document with neither date has not gone through the bank, so it settles nothing.
        if document.get("ДатаСписано") or document.get("ДатаПоступило"):
            try:
                lines.append(_line(document, accounts, repeats))
            except ValueError as error:
                problems.append(Problem(str(error), place=_("Line {line}", line=number)))
    if problems:
        raise InputError(*problems)
    if documents and not lines:
        raise InputError(_("These are payment orders that the bank has not carried out. Load the bank's statement."))
    return lines


def _documents(rows: list[str]) -> tuple[list[tuple[int, _Document]], set[str]]:
    documents: list[tuple[int, _Document]] = []
    accounts: set[str] = set()
    current: _Document | None = None
    ended = False
    for number, row in enumerate(tracked(rows, len(rows)), 1):
        key, _sign, value = (part.strip() for part in row.partition("="))
        if key in ("СекцияДокумент", "КонецФайла") and current is not None:
            message = _("The document has no КонецДокумента. Export the statement again.")
            raise InputError(message).within(_("Line {line}", line=documents[-1][0]))
        if key == "СекцияДокумент":
            current, ended = {}, False
            documents.append((number, current))
        elif key == "КонецДокумента":
            current = None
        elif key == "КонецФайла":
            ended = True
        elif current is not None:
            current[key] = value
        elif key == "РасчСчет":
            accounts.add(value)
    if not ended:
        raise InputError(_("The file is cut short: it has no КонецФайла. Export the statement again."))
    return documents, accounts


def _account(document: _Document, side: str) -> str:
    return document.get(f"{side}Счет") or document.get(f"{side}РасчСчет", "")


def _line(document: _Document, accounts: set[str], repeats: Counter[str]) -> BankLine:
    debit = bool(document.get("ДатаСписано"))
    if debit and document.get("ДатаПоступило"):
        debit = _account(document, "Плательщик") in accounts or _account(document, "Получатель") not in accounts
    key = "ДатаСписано" if debit else "ДатаПоступило"
    try:
        day = to_date(document[key])
        key = "Сумма"
        amount = to_decimal(document.get(key))
        if amount <= 0 or not is_whole_kopecks(amount):
            raise ValueError
    except ValueError:
        message = _("{key} cannot be read: “{value}”. Export the statement again.")
        raise ValueError(message.format(key=key, value=document.get(key, "")[:40])) from None
    side = "Получатель" if debit else "Плательщик"
    parts = (document.get(f"НазначениеПлатежа{number}", "") for number in range(1, 7))
    purpose = document.get("НазначениеПлатежа") or " ".join(filter(None, parts))
    number, account = document.get("Номер", ""), _account(document, side)
    identity = f"{day} {debit} {rounded(amount)} {number} {account}"
    repeats[identity] += 1
    fingerprint = hashlib.sha256(f"{identity} {repeats[identity]}".encode()).hexdigest()[:32]
    name = document.get(f"{side}1") or document.get(side, "")
    return BankLine(day, debit, rounded(amount), number, name, account, purpose, fingerprint)
