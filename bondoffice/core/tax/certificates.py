"""Who a certificate (КНД 1175018) is about, in the Tax Service's codes, and what it lacks."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import cache
from typing import NamedTuple

from babel import Locale
from babel.core import get_global

from bondoffice.core.parties.holders import TaxStatus
from bondoffice.core.parties.identity import document_key, valid_inn
from bondoffice.core.parties.own_details import Profile
from bondoffice.core.parties.particulars import Particulars
from bondoffice.core.tax.returns import PersonsYear
from bondoffice.i18n import N_, _

RUSSIA = "643"
_COUNTRY_CODE = re.compile("[0-9]{3}")
STATUS_CODES: dict[TaxStatus, str] = {"resident-person": "1", "foreign-person": "2", "foreign-agent": "0"}


class Certificate(NamedTuple):
    year: int
    person: PersonsYear
    particulars: Particulars  # with the citizenship and the kind of document as codes, where they can be told
    has_opening: bool = False  # there was income from before the book, which it cannot show by month


def usual_year(today: date) -> int:
    """People declare last year's income until the end of April."""
    return today.year - (today.month <= 4)


@cache
def _countries() -> dict[str, str]:
    aliases = get_global("territory_aliases")
    numbers = {
        codes[0]: alias
        for alias, codes in sorted(aliases.items())
        if alias.isdigit() and len(codes) == 1 and alias not in _FORMER
    }
    found = {code.casefold(): number for code, number in numbers.items()}
    for language in ("ru", "en"):
        found |= {
            name.casefold(): numbers[code] for code, name in Locale(language).territories.items() if code in numbers
        }
    return found | dict.fromkeys(("рф", "российская федерация", "rus", "russian federation"), RUSSIA)


_FORMER = ("278", "280", "230", "720", "736", "886")  # numbers that Germany, Ethiopia, Yemen and Sudan once had


def with_codes(particulars: Particulars) -> Particulars:
    citizenship, kind, document = particulars.citizenship, particulars.document_kind, particulars.document.casefold()
    if citizenship and not citizenship.isdigit():
        citizenship = _countries().get(citizenship.casefold(), citizenship)
    if not kind and "вид на жительство" in document:
        kind = "12"
    elif not kind and "паспорт" in document and re.fullmatch("[0-9]{10}", document_key(document)):
        kind = "21" if citizenship == RUSSIA or "рф" in document else ""
    if (citizenship, kind) == (particulars.citizenship, particulars.document_kind):
        return particulars
    return replace(particulars, citizenship=citizenship, document_kind=kind)


def lacks_about_person(certificate: Certificate) -> Iterator[str]:
    holder, known = certificate.person.holder, certificate.particulars
    for given, what in (
        (valid_inn(holder), N_("INN")),
        (known.surname and known.first_name, N_("surname and first name")),
        (holder.tax_status in STATUS_CODES, N_("taxpayer's status")),
        (known.birth_date, N_("date of birth")),
        (_COUNTRY_CODE.fullmatch(known.citizenship), N_("citizenship code")),
        (known.document_kind, N_("kind of document")),
        (known.document, N_("document's series and number")),
    ):
        if not given:
            yield _(what)


def lacks_about_us(ours: Profile) -> Iterator[str]:
    is_company = len(ours.inn) != 12
    for given, what in (
        (ours.name, _("our name")),
        (ours.inn, _("our INN")),
        (ours.kpp or not is_company, _("our KPP")),
        (ours.oktmo, _("our OKTMO")),
        (ours.phone, _("our telephone")),
    ):
        if not given:
            yield what
