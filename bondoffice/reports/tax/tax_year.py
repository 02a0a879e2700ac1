"""A tax year by half-month, and the holders behind each sum."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.money import total
from bondoffice.core.ledger.tax_debts import TaxDebt
from bondoffice.core.tax.bands import TaxLine
from bondoffice.core.tax.deadlines import HalfMonth
from bondoffice.core.tax.notices import NoticeKey, NoticeLine, NoticeState
from bondoffice.i18n import _
from bondoffice.reports.common.model import EVERYWHERE, OFF_SCREEN, Column, Medium, Report, Row, Tag, money_columns


class HalfStanding(NamedTuple):
    half: HalfMonth
    debts: Sequence[TaxDebt]
    forecast: Decimal | None  # for payments that have no register yet
    refunded: Decimal
    lines: Sequence[NoticeLine]  # what its notice should say
    told: Mapping[NoticeKey, Decimal]  # and what was last said under those keys
    notice: NoticeState
    notice_due: date
    tax_due: date

    @property
    def withheld(self) -> Decimal:
        return total(debt.amount for debt in self.debts if not debt.planned)

    @property
    def planned(self) -> Decimal:
        return total(debt.amount for debt in self.debts if debt.planned) + (self.forecast or 0)

    @property
    def notified(self) -> Decimal:
        """A notice repeats the month's tax on foreign companies, of which only this part's is counted."""
        personal = total(amount for key, amount in self.told.items() if key.group != "company")
        own = total(debt.amount for debt in self.debts if debt.kind == "company-tax" and not debt.planned)
        told = total(amount for key, amount in self.told.items() if key.group == "company")
        month = total(line.amount for line in self.lines if line.key.group == "company")
        return personal + max(told - (month - own), Decimal(0))

    @property
    def set_off(self) -> Decimal:
        return total(debt.set_off for debt in self.debts)

    @property
    def paid(self) -> Decimal:
        return total(debt.paid for debt in self.debts)

    @property
    def left(self) -> Decimal:
        return total(debt.left for debt in self.debts if not debt.planned)

    @property
    def was_before_the_book(self) -> bool:
        return bool(self.debts) and all(debt.amount == debt.outside for debt in self.debts)

    def needs_notice(self, today: date) -> bool:
        if self.notice == "to-file":
            return not (self.was_before_the_book and self.notice_due < today)
        return self.notice == "to-correct"

    def next_step(self, today: date) -> Tag:
        if self.notice == "to-correct":
            return Tag(_("Correct the notice"), "bad")
        if self.needs_notice(today):
            return Tag(_("Send the notice"), "bad" if self.notice_due < today else "warn")
        if any(debt.ready for debt in self.debts if not debt.planned):
            return Tag(_("Pay the tax"), "bad" if self.tax_due < today else "warn")
        if self.left:
            return Tag(_("With the bank"), "info")
        if self.planned or self.forecast is not None:
            return Tag(_("Planned"))
        return Tag(_("Before the book") if self.notice == "to-file" else _("Done"), "good")


def _if(shown: bool) -> tuple[Medium, ...]:
    return EVERYWHERE if shown else ()


def halves_report(year: int, halves: Sequence[HalfStanding], today: date, in_excess: Decimal) -> Report:
    columns = [
        Column(_("Days of withholding"), "id"),
        *money_columns(_("Withheld, ₽"), _("Notified, ₽"), _("Remitted, ₽")),
        Column(_("Set off, ₽"), "money", True, _if(any(item.set_off for item in halves))),
        Column(_("Refunded, ₽"), "money", True, _if(any(item.refunded for item in halves))),
        Column(_("Planned, ₽"), "money", True, _if(any(item.planned for item in halves))),
        Column(_("Notice by"), "date"),
        Column(_("Remit by"), "date"),
        Column(_("Next step"), "id"),
    ]
    rows: list[Row] = []
    for item in halves:
        sums = (item.withheld, item.notified, item.paid, item.set_off, item.refunded, item.planned)
        rows.append(
            (str(item.half), *(amount or None for amount in sums), item.notice_due, item.tax_due, item.next_step(today))
        )
    notes = [
        _(
            "Tax counts on the day the holder's money first leaves. Until then it is planned; with no register yet, "
            "it is estimated from the last one."
        )
    ]
    if any(item.set_off for item in halves):
        notes.append(_("What is set off is covered by tax that was remitted in excess, and is not sent again."))
    notes += remarks_on(halves, in_excess)
    facts = [(_("Year"), str(year)), (_("As of"), wording.day(today))]
    return Report(
        _("Tax by half-month"), columns, rows, facts, notes, keys=[item.half for item in halves], subject=str(year)
    )


def remarks_on(halves: Sequence[HalfStanding], in_excess: Decimal) -> list[str]:
    remarks = []
    by_due: dict[date, Decimal] = defaultdict(Decimal)
    for debt in (debt for item in halves for debt in item.debts):
        if debt.kind == "company-tax" and debt.amount and not debt.planned:
            by_due[debt.due] += debt.amount
    if by_due:
        text = _(
            "What is withheld includes {amount} of tax on companies. It is not in 6-NDFL, and is due later: {days}."
        )
        days = (
            _("{amount} by {day}", amount=wording.roubles(by_due[on]), day=wording.day(on)) for on in sorted(by_due)
        )
        remarks.append(text.format(amount=wording.roubles(total(by_due.values())), days="; ".join(days)))
    if in_excess:
        text = _("{amount} of tax was paid in excess, and reduces the next payment to the budget.")
        remarks.append(text.format(amount=wording.roubles(in_excess)))
    return remarks


def notice_text(item: HalfStanding) -> str:
    """Each budget code's sum, with what was notified if that differs."""
    parts = []
    for key, amount in item.lines:
        text = f"{key.kbk or _('No budget code')}: {wording.roubles(amount)}"
        if item.notice == "to-correct" and item.told[key] != amount:
            text += " (" + _("notified: {amount}", amount=wording.roubles(item.told[key])) + ")"
        dues = [debt.due for debt in item.debts if debt.kind == "company-tax" and debt.left]
        if key.group == "company" and dues:
            text += ", " + _("to be paid by {day}", day=wording.day(min(dues)))
        parts.append(text)
    return "\n".join(parts)


def tax_lines_report(lines: Sequence[TaxLine], subject: str = "") -> Report:
    columns = [
        Column(_("Date"), "date"),
        Column(_("Holder")),
        Column(_("INN"), "id", media=OFF_SCREEN),
        Column(_("Issue")),
        Column(_("Payment"), media=OFF_SCREEN),
        Column(_("Rate, %"), "rate"),
        Column(_("Budget code"), "id"),
        *money_columns(_("Income, ₽"), _("Tax, ₽")),
        Column(_("Refunded, ₽"), "money", True, _if(any(line.lot.tax < 0 for line in lines))),
        Column(_("Due, ₽"), "money", True, _if(any(line.lot.tax != line.due for line in lines))),
        Column(_("Planned, ₽"), "money", True, _if(any(line.lot.planned for line in lines))),
    ]
    rows: list[Row] = []
    for lot, source, _group, rate, kbk, _code, due in lines:
        about = lot.day, lot.holder.name, lot.holder.inn, source.issue, source.payment, rate, kbk, lot.income
        taken = (None, -lot.tax, None) if lot.tax < 0 else (lot.tax, None, due)
        rows.append((*about, None, None, None, lot.tax) if lot.planned else (*about, *taken, None))
    keys = [line.lot.ref.holder_id for line in lines]
    facts = [(_("Period"), subject)] if subject else []
    notes = []
    if any(line.is_personal for line in lines):
        notes.append(_("A person's tax is worked out on the year's total, so one payment may make up for another."))
    return Report(_("Tax withheld by holder"), columns, rows, facts, notes, keys=keys, subject=subject)
