"""The certificate of a person's income and tax (КНД 1175018). It is Russian whatever the window speaks."""

import re
from collections.abc import Iterator
from datetime import date

from bondoffice.core.common import wording
from bondoffice.core.parties.own_details import Profile
from bondoffice.core.parties.particulars import DOCUMENT_KINDS, birth_date_text
from bondoffice.core.tax.certificates import RUSSIA, STATUS_CODES, Certificate, lacks_about_person, lacks_about_us
from bondoffice.core.tax.returns import CertificatePart
from bondoffice.i18n import N_, _, in_language, localise_digits
from bondoffice.reports.common.dates import month_name
from bondoffice.reports.common.model import Column, Heading, Report, Row

_STATUSES = {"1": N_("tax resident of Russia"), "2": N_("not a tax resident of Russia"), "0": N_("foreign agent")}
_KIND_IN_WORDS = re.compile(r"^(паспорт( гражданина)?( рф)?|вид на жительство)[\s:,]*", re.IGNORECASE)
_BLANK = "________________"


def _facts(certificate: Certificate, ours: Profile, today: date) -> Iterator[tuple[str, str]]:
    holder, known = certificate.person.holder, certificate.particulars
    status, kind = STATUS_CODES.get(holder.tax_status), known.document_kind
    yield _("Form"), _("KND 1175018")
    yield _("Period"), _("{year}, as of {day}", year=certificate.year, day=wording.day(today))
    yield Heading(_("1. The tax agent")), ""
    yield _("Name"), ours.name
    yield _("INN / KPP"), " / ".join(filter(None, (ours.inn, ours.kpp)))
    yield _("OKTMO"), ours.oktmo
    yield _("Telephone"), ours.phone
    yield Heading(_("2. The person who had the income")), ""
    yield _("INN"), holder.inn
    if known.surname:
        yield from ((_("Surname"), known.surname), (_("First name"), known.first_name))
        yield _("Patronymic"), known.patronymic or "—"
    else:
        yield _("Full name"), holder.name
    yield _("Taxpayer's status"), f"{status} — {_(_STATUSES[status])}" if status else ""
    yield _("Date of birth"), birth_date_text(known.birth_date)
    yield _("Citizenship"), f"{RUSSIA} — {_('Russia')}" if known.citizenship == RUSSIA else known.citizenship
    yield _("Kind of document"), f"{kind} — {_(DOCUMENT_KINDS[kind])}" if kind else ""
    yield _("Series and number"), _KIND_IN_WORDS.sub("", known.document) if kind else known.document
    yield Heading(_("3. Income and tax")), ""


def _rows(part: CertificatePart, year: int) -> Iterator[Row]:
    """Sums are worded here, so that they too are written the Russian way."""
    rate = localise_digits(f"{part.under.rate.normalize():f}%")
    yield Heading(_("Taxed at {rate}, budget code {kbk}", rate=rate, kbk=part.under.kbk or _BLANK)), None, None
    for (month, code), income in part.months.items():
        yield month_name(date(year, month, 1)), code, wording.money(income)
        for (*about, deduction), cost in part.costs.items():
            if about == [month, code]:
                yield _("Deduction, code {code}", code=deduction), None, wording.money(cost)
    yield Heading(_("Total income")), None, wording.money(part.income)
    yield _("Tax base"), None, wording.money(part.base)
    yield _("Tax calculated"), None, wording.money(part.calculated)
    yield _("Sum of tax withheld"), None, wording.money(part.withheld)
    yield _("Tax withheld in excess"), None, wording.money(part.in_excess)


def certificate_report(certificate: Certificate, ours: Profile, today: date) -> Report:
    with in_language("ru"):
        notes = []
        if lacks := [*lacks_about_us(ours), *lacks_about_person(certificate)]:
            notes.append(_("Not known, and left blank: {what}.", what=", ".join(lacks)))
        if short := certificate.person.not_withheld:
            notes.append(_("Tax calculated and not yet withheld: {amount}.", amount=wording.roubles(short)))
        if certificate.has_opening:
            notes.append(_("Income paid earlier in the year, before these records were kept, is not included."))
        signer = ours.signatories[0] if ours.signatories else None
        return Report(
            _("Certificate of an individual's income and tax"),
            (Column(_("Month")), Column(_("Income code"), "id"), Column(_("Amount, ₽"), "money")),
            [row for part in certificate.person.parts for row in _rows(part, certificate.year)],
            [
                (name, value if value or isinstance(name, Heading) else _BLANK)
                for name, value in _facts(certificate, ours, today)
            ],
            notes,
            signatures=[(_("Tax agent"), signer.name if signer else "")],
            subject=f"{certificate.person.holder.name}, {certificate.year}",
            language="ru",
        )
