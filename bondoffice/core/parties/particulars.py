"""Who a holder is: what their lists say, and what the user has entered over that."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import date, datetime
from typing import Literal

from bondoffice.core.common import wording
from bondoffice.core.common.field_checks import Problems
from bondoffice.core.common.identifiers import inn_problem
from bondoffice.core.common.problems import Problem, refusal
from bondoffice.core.parties.holders import Holder, TaxStatus
from bondoffice.core.parties.identity import document_key
from bondoffice.i18n import N_, _

DocumentKind = Literal["", "21", "10", "12", "91"]  # the tax service's codes
DOCUMENT_KINDS: dict[DocumentKind, str] = {
    "": "—",
    "21": N_("Russian passport"),
    "10": N_("Foreign citizen's passport"),
    "12": N_("Residence permit"),
    "91": N_("Another document"),
}
_PEOPLE: tuple[TaxStatus, ...] = ("resident-person", "foreign-person")
_PERSONS_INN = 12
_EARLIEST_YEAR = 1900
_NAME_PART = re.compile(r"[^\W\d]{2,}([-'’][^\W\d]+)*")
_PATRONYMIC = re.compile("(ич|вна|чна)$", re.IGNORECASE)
_TRADER = re.compile(r"^(ИП|индивидуальный предприниматель)\s+", re.IGNORECASE)


@dataclass(frozen=True)
class Particulars:
    surname: str = ""
    first_name: str = ""
    patronymic: str = ""
    birth_date: str = ""  # ISO, as in a list: the book's own dates begin in 1990
    citizenship: str = ""
    document_kind: DocumentKind = ""
    document: str = ""
    inn: str = ""  # for the certificate, where no list gives one


def birth_date_text(iso: str) -> str:
    return iso and wording.day(date.fromisoformat(iso))


def typed_birth_date(text: str) -> str:
    try:
        day = datetime.strptime(text.strip(), "%d.%m.%Y").date() if text.strip() else None
    except ValueError:
        day = date.min
    if day and day.year < _EARLIEST_YEAR:
        raise refusal(_("“{value}” is not a date. Write it as dd.mm.yyyy.", value=text), "birth_date")
    return day.isoformat() if day else ""


def is_individual(line: Holder) -> bool:
    """By any sign of it, whatever the others say."""
    own_account = not line.payee and line.recipient.is_person
    return line.tax_status in _PEOPLE or len(line.inn) == _PERSONS_INN or own_account or bool(line.birth_date)


def _surname_first(words: list[str]) -> list[str]:
    """«Иван Ильич Образцов» is told by where its patronymic stands."""
    is_turned = len(words) == 3 and _PATRONYMIC.search(words[1]) and not _PATRONYMIC.search(words[2])
    return [words[2], *words[:2]] if is_turned else words


def _name_parts(line: Holder) -> list[str]:
    """Only a plain Russian name is split. Any other is left for the user."""
    words = line.name.split()
    plain = len(words) in (2, 3) and all(map(_NAME_PART.fullmatch, words)) and not line.name.isascii()
    return _surname_first(words) if plain and is_individual(line) and not _TRADER.match(line.name) else []


def proposed_name(name: str) -> tuple[str, str, str]:
    """A guess at the surname, first name and patronymic, for the user to check. Initials give none."""
    words = re.sub(r"\(.*?\)|,", " ", _TRADER.sub("", name)).split()
    if len(words) < 2 or not all(map(_NAME_PART.fullmatch, words[:2])):
        return "", "", ""
    surname, first_name, *rest = _surname_first(words)
    return surname, first_name, " ".join(rest)


def as_listed(lines: Sequence[Holder]) -> Particulars:
    """The latest that any of a holder's lines gives."""
    born = citizenship = document = ""
    for line in lines:
        born = line.birth_date or born
        citizenship = line.citizenship or citizenship
        document = line.document or document
    surname, first_name, patronymic = [*_name_parts(lines[-1]), "", "", ""][:3]
    return Particulars(surname, first_name, patronymic, born, citizenship, "", document)


def particulars_of(lines: Sequence[Holder], entered: Particulars | None) -> Particulars:
    listed = as_listed(lines)
    if entered is None:
        return listed
    values = {item.name: getattr(entered, item.name) or getattr(listed, item.name) for item in fields(Particulars)}
    if entered.surname:
        values |= {"first_name": entered.first_name, "patronymic": entered.patronymic}
    return Particulars(**values)


def check_particulars(particulars: Particulars, today: date) -> Problems:
    if particulars.birth_date > today.isoformat():
        yield Problem(_("That day has not come yet. Correct the birth date."), "birth_date")
    if particulars.inn and (message := inn_problem(particulars.inn)):
        yield Problem(message, "inn")
    if bool(particulars.surname) != bool(particulars.first_name):
        yield Problem(_("Fill this in."), "first_name" if particulars.surname else "surname")
    if particulars.document_kind == "21" and not re.fullmatch(r"[0-9]{10}", document_key(particulars.document)):
        yield Problem(_("A Russian passport has a series of 4 digits and a number of 6. Correct it."), "document")
