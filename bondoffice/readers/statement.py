"""A bank statement in the 1CClientBankExchange format."""

import hashlib
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import to_date, to_decimal
from bondoffice.core.common.money import is_whole_kopecks, rounded, total
from bondoffice.core.common.problems import InputError, Problem, located, warning
from bondoffice.core.ledger.facts import StatementSpan
from bondoffice.core.ledger.statements import BankLine, Statement
from bondoffice.core.parties.payees import Payee
from bondoffice.i18n import _, ngettext
from bondoffice.progress import tracked
from bondoffice.readers.tables import decode_text, read_bytes

_Keys = dict[str, str]
_PAYER, _PAYEE = "Плательщик", "Получатель"


class _File(NamedTuple):
    header: _Keys
    accounts: list[str]
    sections: list[_Keys]  # СекцияРасчСчет: an account's totals for some days
    documents: list[tuple[int, _Keys]]  # each with its line in the file


class FiledOrder(NamedTuple):
    number: int
    day: date
    amount: Decimal
    account: str  # the payee's


def our_orders(text: str) -> set[FiledOrder]:
    """The orders in a bank file as we wrote it. Any other bank file, such as a statement, has none."""
    with suppress(KeyError, ValueError):
        file = _parts(text.splitlines())
        documents = [keys for _number, keys in file.documents]
        if file.header["Отправитель"] == "BondOffice" and not (file.sections or any(map(_is_done, documents))):
            return {
                FiledOrder(int(d["Номер"]), to_date(d["Дата"]), to_decimal(d["Сумма"]), _account(d, _PAYEE))
                for d in documents
            }
    return set()


def _is_done(document: _Keys) -> bool:
    """A document with neither date has not gone through the bank, so it settles nothing."""
    return bool(document.get("ДатаСписано") or document.get("ДатаПоступило"))


def read_statement(path: Path, ours: Collection[str] | None = None) -> Statement:
    data = read_bytes(path, use="statement")
    try:
        statement = parse_statement(decode_text(data), ours)
    except InputError as error:
        raise error.within(path.name) from None
    return statement._replace(warnings=[located(problem, path.name) for problem in statement.warnings])


def parse_statement(text: str, ours: Collection[str] | None = None) -> Statement:
    """With `ours`, a statement of another account is refused."""
    rows = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    if next(filter(None, map(str.strip, rows)), "") != "1CClientBankExchange":
        raise InputError(_("This is not a 1C bank file. In the bank's program, export the statement for 1C."))
    file = _parts(rows)
    done = [(number, keys) for number, keys in file.documents if _is_done(keys)]
    if file.documents and not done:
        raise InputError(_("These are payment orders that the bank has not carried out. Load the bank's statement."))
    accounts, warnings = _accounts(file, ours)
    lines: list[BankLine] = []
    problems: list[Problem] = []
    repeats: Counter[str] = Counter()
    for number, document in done:
        try:
            line = _line(document, file.accounts or accounts, repeats)
        except ValueError as error:
            problems.append(Problem(str(error), place=_("Line {line}", line=number)))
            continue
        if line.amount and line.our_account in accounts:
            lines.append(line)
    if problems:
        raise InputError(*problems)
    if waiting := len(file.documents) - len(done):
        message = ngettext(
            "{n} document has not been carried out, and is left out.",
            "{n} documents have not been carried out, and are left out.",
            waiting,
        )
        warnings.append(warning(message))
    spans = [span for account in accounts if (span := _span(file, account, lines))]
    return Statement(spans, lines, [*warnings, *_totals(file, accounts, lines)])


def _parts(rows: list[str]) -> _File:
    file = _File({}, [], [], [])
    current, in_document, ended = file.header, False, False
    for number, row in enumerate(tracked(rows, len(rows)), 1):
        key, _sign, value = (part.strip() for part in row.partition("="))
        if key in ("СекцияДокумент", "КонецФайла") and in_document:
            message = _("The document has no КонецДокумента. Export the statement again.")
            raise InputError(message).within(_("Line {line}", line=file.documents[-1][0]))
        if key == "СекцияДокумент":
            current, in_document, ended = {key: value}, True, False
            file.documents.append((number, current))
        elif key == "СекцияРасчСчет":
            current = {}
            file.sections.append(current)
        elif key in ("КонецДокумента", "КонецРасчСчет"):
            current, in_document = file.header, False
        elif key == "КонецФайла":
            ended = True
        else:
            current[key] = value
            if key == "РасчСчет" and value and not in_document and value not in file.accounts:
                file.accounts.append(value)
    if not ended:
        raise InputError(_("The file is cut short: it has no КонецФайла. Export the statement again."))
    return file


def _account(document: _Keys, side: str) -> str:
    return document.get(f"{side}Счет") or document.get(f"{side}РасчСчет", "")


def _accounts(file: _File, ours: Collection[str] | None) -> tuple[list[str], list[Problem]]:
    """Those of the file's accounts that are ours."""
    named = file.accounts
    if not named:
        sides = {_account(keys, side) for _number, keys in file.documents for side in (_PAYER, _PAYEE)}
        named = sorted(sides & set(ours or ()))
    if not named:
        raise InputError(
            _("The file does not say whose account it is of: it has no РасчСчет. Export the statement again.")
        )
    foreign = [account for account in named if ours is not None and account not in ours]
    if len(foreign) == len(named):
        message = _(
            "This is a statement of account {account}, which is not ours. Choose another file, or add the account to "
            "our details under Reference."
        )
        raise InputError(message.format(account=foreign[0]))
    skipped = _("Account {account} is not ours, so its lines are left out.")
    return [a for a in named if a not in foreign], [warning(skipped.format(account=account)) for account in foreign]


def _is_debit(document: _Keys, accounts: Collection[str]) -> bool:
    """Some banks date incoming money as a debit, so the side that is our account decides."""
    we_pay, we_receive = (_account(document, side) in accounts for side in (_PAYER, _PAYEE))
    return we_pay if we_pay != we_receive else bool(document.get("ДатаСписано"))


def _line(document: _Keys, accounts: list[str], repeats: Counter[str]) -> BankLine:
    debit = _is_debit(document, accounts)
    dates = ("ДатаСписано", "ДатаПоступило") if debit else ("ДатаПоступило", "ДатаСписано")
    key = next(name for name in dates if document.get(name))
    try:
        day = to_date(document[key])
        key = "Сумма"
        amount = to_decimal(document.get(key))
        if amount < 0 or not is_whole_kopecks(amount):
            raise ValueError
    except ValueError:
        message = _("{key} cannot be read: “{value}”. Export the statement again.")
        raise ValueError(message.format(key=key, value=document.get(key, "")[:40])) from None
    ours, theirs = (_PAYER, _PAYEE) if debit else (_PAYEE, _PAYER)
    parts = (document.get(f"НазначениеПлатежа{number}", "") for number in range(1, 7))
    purpose = document.get("НазначениеПлатежа") or " ".join(filter(None, parts))
    number, account = document.get("Номер", ""), _account(document, theirs)
    our_account = _account(document, ours) if _account(document, ours) in accounts else accounts[0]
    identity = f"{day} {debit} {rounded(amount)} {number} {account}"
    repeats[our_account + identity] += 1
    digest = hashlib.sha256(f"{identity} {repeats[our_account + identity]}".encode()).hexdigest()
    name = document.get(f"{theirs}1") or document.get(theirs, "")
    party = Payee(name, document.get(f"{theirs}ИНН", ""), account=account, bic=document.get(f"{theirs}БИК", ""))
    in_part = document.get("ВидОплаты") == "16" or "частичн" in purpose.casefold()
    return BankLine(day, debit, rounded(amount), number, party, purpose, int(digest[:15], 16), our_account, in_part)


def _day(keys: _Keys, name: str) -> date | None:
    with suppress(ValueError):
        return to_date(keys.get(name))
    return None


def _span(file: _File, account: str, lines: list[BankLine]) -> StatementSpan | None:
    stated = [keys for keys in file.sections if keys.get("РасчСчет", account) == account] or [file.header]
    days = [day for keys in (*stated, file.header) for name in ("ДатаНачала", "ДатаКонца") if (day := _day(keys, name))]
    if made := _day(file.header, "ДатаСоздания"):
        days = [min(day, made) for day in days]  # it says nothing of days that had not come
    days += [line.day for line in lines if line.our_account == account]
    by_day = sorted(stated, key=lambda keys: _day(keys, "ДатаНачала") or date.min)
    balances = _balance(by_day[0], "НачальныйОстаток"), _balance(by_day[-1], "КонечныйОстаток")
    return StatementSpan(account, min(days), max(days), *balances) if days else None


def _balance(keys: _Keys, name: str) -> Decimal | None:
    if not keys.get(name):
        return None
    try:
        return rounded(to_decimal(keys[name]))
    except ValueError:
        message = _("{key} cannot be read: “{value}”. Export the statement again.")
        raise InputError(message.format(key=name, value=keys[name][:40])) from None


def _totals(file: _File, accounts: list[str], lines: list[BankLine]) -> Iterator[Problem]:
    message = _(
        "{key} is {stated}, but the documents add up to {found}. Some may be missing: export the statement again."
    )
    for account in accounts:
        sections = [keys for keys in file.sections if keys.get("РасчСчет", account) == account]
        for key, debit in (("ВсегоПоступило", False), ("ВсегоСписано", True)):
            with suppress(ValueError):
                stated = [to_decimal(keys[key]) for keys in sections if keys.get(key)]
                found = total(line.amount for line in lines if line.debit == debit and line.our_account == account)
                if stated and total(stated) != found:
                    yield warning(
                        message.format(key=key, stated=wording.roubles(total(stated)), found=wording.roubles(found))
                    )
