"""Writing a notice, and recording what has been filed."""

import re
from dataclasses import replace
from datetime import date
from pathlib import Path

from bondoffice.core.common import wording
from bondoffice.core.common.field_checks import not_future
from bondoffice.core.common.money import total
from bondoffice.core.common.problems import InputError, needs_setting, refuse_errors
from bondoffice.core.parties.own_details import Profile
from bondoffice.core.tax.deadlines import HalfMonth, Quarter
from bondoffice.core.tax.notices import Filing, FilingKind, NoticeLine, notified
from bondoffice.core.tax.rates import TaxTable
from bondoffice.core.tax.returns import checks_of, six_ndfl
from bondoffice.files import write_bytes
from bondoffice.i18n import N_, _
from bondoffice.reports.common.dates import quarter_name
from bondoffice.reports.common.model import Report
from bondoffice.reports.tax import tax_returns
from bondoffice.services.book.desk import Desk, changes_book
from bondoffice.services.book.settings import settings
from bondoffice.services.ledger.coverage import partial_tax_warning
from bondoffice.services.ledger.ledger import tax_days, tax_owed
from bondoffice.services.tax.filed_figures import figures_to_file
from bondoffice.services.tax.lines import lines_in, with_refunds_in
from bondoffice.services.tax.tax_duties import assumed_codes, filings, last_filing, tax_through
from bondoffice.services.tax.tax_year import (
    certificates_of,
    halves_of,
    people_in,
    right_notice,
)
from bondoffice.store.holders import holder_records
from bondoffice.store.ledger import filings as stored
from bondoffice.writers.tax_notice import notice_file

_HEAD = re.compile(
    r"(генеральный )?директор$|руководитель$|президент|председатель|индивидуальный предпр", re.IGNORECASE
)


def lines_to_notify(desk: Desk, half: HalfMonth) -> list[NoticeLine]:
    lines = right_notice(desk, half)
    if not lines:
        message = _(
            "No tax was withheld on {days}. It counts once the holders' orders are exported, or marked as paid."
        )
        raise InputError(message.format(days=half))
    if not all(line.key.kbk for line in lines):
        raise needs_setting(
            _("Some of the tax of {days} has no budget code. Add it under Reference, with the tax rates.", days=half),
            "tax",
        )
    return lines


def notice_doubts(desk: Desk, half: HalfMonth) -> list[str]:
    found = []
    if desk.today <= half.last:
        found.append(
            _(
                "This part of the month ends on {day}. Tax withheld until then will need a corrected notice.",
                day=wording.day(half.last),
            )
        )
    days = (item for own in tax_days(desk).values() for item in own)
    if planned := total(
        item.planned for item in days if half in (HalfMonth.of(item.day), HalfMonth.of(item.planned_on(desk.today)))
    ):
        found.append(
            _(
                "{amount} of tax is only planned, and is left out: its money is held or not known to have left, or the "
                "holder has yet to return it.",
                amount=wording.roubles(planned),
            )
        )
    taxed = {
        debt.register.issue_id for debt in tax_owed(desk).debts if debt.half == half and debt.kind == "personal-tax"
    }
    found += assumed_codes(issue for issue in desk.issues() if issue.id in taxed)
    if any(line.key.group == "other" for line in right_notice(desk, half)):
        found.append(payroll_note())
    for signer in settings(desk, Profile).signatories[:1]:
        if not (signer.authority or _HEAD.match(signer.post)):
            message = _("“{post}” signs as the head. If they are not, enter their power of attorney in our details.")
            found.append(message.format(post=signer.post))
    return found + [text for _title, text in partial_tax_warning(desk, half.first, half.last)]


def payroll_note() -> str:
    return _(
        "A later notice replaces an earlier one for the same budget code. If payroll's tax goes under one of these "
        "codes too, add the two sums into one notice."
    )


@changes_book
def write_notice(desk: Desk, half: HalfMonth, folder: Path) -> Path:
    """It counts as notified from now on. Signing and sending it is the user's."""
    lines = lines_to_notify(desk, half)
    file = notice_file(lines, settings(desk, Profile), settings(desk, TaxTable).notice_format, desk.today)
    path, amount = folder / file.name, total(line.amount for line in lines)
    with desk.action(N_("Wrote the tax notice for {period}: {amount} ₽"), period=str(half), amount=amount):
        stored.add(desk.book, Filing("tax-notice", half.key, desk.today, tuple(lines), note=file.name))
    write_bytes(path, file.data)
    desk.on_failure(path.unlink)
    return path


def _quarter(period: str) -> Quarter:
    year, number = period.split("-Q")
    return Quarter(int(year), int(number))


def _period_name(kind: FilingKind, period: str) -> str:
    if kind == "tax-notice":
        return str(HalfMonth.of(date.fromisoformat(period)))
    quarter = _quarter(period)
    return wording.span(date(quarter.year, 1, 1), quarter.last)


def filing_now(desk: Desk, kind: FilingKind, period: str, day: date, note: str = "") -> Filing:
    """A filing with today's figures."""
    refuse_errors(not_future(day, desk.today))
    if kind == "tax-notice":
        return Filing(
            kind, period, day, tuple(lines_to_notify(desk, HalfMonth.of(date.fromisoformat(period)))), note=note
        )
    quarter = _quarter(period)
    if day <= quarter.last:
        raise InputError(
            _("The period ends on {day}, so it cannot have been filed yet.", day=wording.day(quarter.last))
        )
    figures = figures_to_file(desk, quarter) if kind == "tax-return" else None
    return Filing(kind, period, day, tax=tax_through(desk, kind, quarter), note=note, figures=figures)


@changes_book
def mark_filed(desk: Desk, kind: FilingKind, period: str, day: date, note: str = "") -> None:
    filing = filing_now(desk, kind, period, day, note)
    with desk.action(
        N_("Marked the tax filing for {period} as made on {day}"), period=_period_name(kind, period), day=day
    ):
        stored.add(desk.book, filing)


@changes_book
def take_back(desk: Desk, kind: FilingKind, period: str) -> None:
    """The latest one, which was written or marked and never sent."""
    last = last_filing(desk, kind, period)
    if last is None:
        raise InputError(_("Nothing is recorded as filed for this period."))
    with desk.action(N_("Took back the tax filing for {period}"), period=_period_name(kind, period)):
        desk.book.reverse("filings", [key for key, filing in filings(desk).items() if filing is last], "")


def six_ndfl_reports(desk: Desk, quarter: Quarter, *, whole: bool = True) -> list[Report]:
    """The figures by line and their checks. With `whole`, also what else the accountant files for that period."""
    lines, ours = with_refunds_in(desk, quarter.year), settings(desk, Profile)
    figures = six_ndfl(lines, quarter)
    earlier = [h for h in halves_of(desk, quarter.year) if h.notice == "to-file" and not h.needs_notice(desk.today)]
    said = {line.key: line.amount for half in earlier for line in half.lines} | notified(filings(desk).values())
    people = people_in(desk, quarter.year) if quarter.number == 4 else []
    checks = tax_returns.checks_report(checks_of(figures, said, people))
    if days := [str(item.half) for item in earlier if item.half.first <= quarter.last]:
        note = _("These notices are from before the book, and are not compared: {days}.", days=", ".join(days))
        checks = replace(checks, notes=[*checks.notes, note])
    reports = [tax_returns.figures_report(figures), checks]
    if whole and quarter.number == 4:
        reports.append(tax_returns.certificates_data_report(certificates_of(desk, quarter.year)))
    if whole and (foreign := foreign_report(desk, quarter)).rows:
        reports.append(foreign)
    about = [
        (_("Organisation"), ours.name),
        (_("INN"), ours.inn),
        (_("OKTMO"), ours.oktmo),
        (_("Period"), quarter_name(quarter)),
    ]
    about += partial_tax_warning(desk, date(quarter.year, 1, 1), quarter.last)
    facts = [fact for fact in about if fact[1]]
    return [
        replace(report, facts=list(dict.fromkeys([*facts, *report.facts])), subject=quarter_name(quarter))
        for report in reports
    ]


def foreign_report(desk: Desk, quarter: Quarter) -> Report:
    lines = [
        line
        for line in lines_in(desk, quarter.year)
        if not line.is_personal and line.lot.income and not line.lot.planned and line.lot.day <= quarter.last
        if line.due or line.lot.holder.tax_status != "resident-company"  # one that was taxed as foreign by mistake
    ]
    entered = holder_records.entered_particulars(desk.book)
    usual = settings(desk, TaxTable)
    report = tax_returns.foreign_report(
        lines,
        {key: item.citizenship for key, item in entered.items()},
        usual,
        {issue.id: issue.terms for issue in desk.issues()},
        quarter.return_due(desk.reference.calendar, personal=False),
    )
    return replace(report, facts=[*report.facts, *partial_tax_warning(desk, date(quarter.year, 1, 1), quarter.last)])
