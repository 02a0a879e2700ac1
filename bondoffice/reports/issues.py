"""The list of issues, an issue's schedule, and accrued interest."""

from collections.abc import Mapping, Sequence
from datetime import date

from bondoffice.core.common import wording
from bondoffice.core.ledger.standing import Standing
from bondoffice.core.life.issue import Issue, Stage
from bondoffice.core.life.keys import PaymentKey, coupon_key
from bondoffice.core.life.offers import settle_offer
from bondoffice.core.schedule.explanation import explain_accrued, lines_of
from bondoffice.core.schedule.periods import STATUSES, CouponStatus, Period
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.i18n import N_, _
from bondoffice.reports.model import EVERYWHERE, OFF_SCREEN, Cell, Column, Report, Row, StatusWord, Tag, Tone

_STATUS_TONES: dict[CouponStatus, Tone] = {"final": "good", "estimate": "warn", "unset": "plain"}
_STAGES: dict[Stage, StatusWord] = {
    "planned": StatusWord(N_("Not placed yet"), "info"),
    "circulating": StatusWord(N_("In circulation"), "good"),
    "redeemed": StatusWord(N_("Matured"), "plain"),
}


_SHORT_TITLES = {"put": N_("Put"), "buyback": N_("Buyback"), "demand": N_("Demand")}


def status_tag(status: CouponStatus, provisional: bool = False) -> Tag:
    return Tag(_(STATUSES[status]) + (" *" if provisional else ""), _STATUS_TONES[status])


def stage_tag(issue: Issue, today: date) -> Tag:
    if states := {late.state(today) for late in issue.missed.values() if late.owed(today) > 0} - {"on-time"}:
        return Tag(_("Default"), "bad") if "default" in states else Tag(_("Technical default"), "warn")
    return _STAGES[issue.stage(today)].tag()


def or_unset(amount: Cell) -> Cell:
    return _("not set") if amount is None else amount


def provisional_note() -> str:
    return _("* The dates are provisional: that year's production calendar is not known yet.")


def issue_facts(terms: Terms) -> list[tuple[str, str]]:
    numbers = ", ".join(filter(None, (terms.isin, terms.registration_number)))
    facts = [(_("Issue"), f"{terms.name} ({numbers})" if numbers else terms.name)]
    return facts + ([(_("Note"), _(terms.note))] if terms.note else [])


def issues_report(issues: Sequence[Issue], coming: Sequence[Standing | None], today: date) -> Report:
    columns = (
        Column(_("Issuer")),
        Column(_("Series")),
        Column(_("ISIN"), "id"),
        Column(_("Status")),
        Column(_("Outstanding, ₽"), "money", total=True),
        Column(_("Next payment"), "date"),
        Column(_("Left to pay, ₽"), "money"),
        Column(_("Maturity"), "date"),
    )
    rows: list[Row] = []
    for issue, standing in zip(issues, coming, strict=True):
        terms, due, left = issue.terms, None, None
        if standing:
            due, left = standing.payment.payment_date, or_unset(None if standing.state == "unset" else standing.left)
        stage, outstanding = stage_tag(issue, today), issue.face_outstanding(today)
        rows.append((terms.issuer, terms.series, terms.isin, stage, outstanding, due, left, issue.schedule.maturity))
    return Report(_("Issues"), columns, rows, [(_("As of"), wording.day(today))], keys=[issue.id for issue in issues])


def _rate(period: Period) -> Cell:
    if period.rate is not None or not period.stretches:
        return period.rate
    return f"{wording.rate(period.stretches[0].rate)}…{wording.rate(period.stretches[-1].rate)}"


def schedule_report(issue: Issue, *, narrow: bool = False, done: Mapping[PaymentKey, Tag] | None = None) -> Report:
    """`narrow` leaves the record date and the total off the screen, for the editor's half of the window.

    With `done`, the book's word on each payment, offers that have no tenders yet are shown too.
    """
    terms, periods = issue.terms, issue.schedule.periods
    optional = OFF_SCREEN if narrow else EVERYWHERE
    columns = (
        Column(_("No."), "number"),
        Column(_("Start"), "date", media=OFF_SCREEN),
        Column(_("End"), "date"),
        Column(_("Days"), "number", media=OFF_SCREEN),
        Column(_("Record"), "date", media=optional),
        Column(_("Pay on"), "date"),
        Column(_("Face, ₽"), "money", media=OFF_SCREEN),
        Column(_("Rate, %"), "rate"),
        Column(_("Coupon, ₽"), "money", total=True),
        Column(_("Principal, ₽"), "money", total=True),
        Column(_("Bonds"), "count", media=OFF_SCREEN),
        Column(_("Whole issue, ₽"), "money", total=True, media=optional),
        Column(_("Status"), "id"),
    )
    by_key = {coupon_key(period.number): period for period in periods}
    payments = [payment for payment in issue.payments if payment.kind != "guarantee"]
    if done is not None:
        payments += (
            settle_offer(issue.schedule, o).payment for o in issue.offers.values() if o.key not in issue.settlements
        )
        payments.sort(key=lambda payment: payment.payment_date)
    rows: list[Row] = []
    for payment in payments:
        p, dates = by_key.get(payment.key), (payment.record_date, payment.payment_date)
        end = (
            payment.bonds,
            or_unset(payment.amount),
            (done or {}).get(payment.key) or status_tag(payment.status, payment.provisional),
        )
        if p:
            rows.append(
                (p.number, p.start, p.end, p.days, *dates, p.face, _rate(p), or_unset(p.coupon), p.principal, *end)
            )
        else:
            # As text, the sums per bond stay out of the totals, which follow one bond to maturity.
            income = _("not set") if payment.income is None else wording.money(payment.income)
            kind = Tag(_(_SHORT_TITLES[payment.kind]), "info")
            rows.append((None, None, kind, None, *dates, None, None, income, wording.money(payment.principal), *end))
    size = _("{count} at {face} each", count=wording.count(terms.quantity), face=wording.roubles(terms.face))
    facts = [*issue_facts(terms), (_("Bonds"), size), (_("Life"), wording.span(terms.start, issue.schedule.maturity))]
    notes = [_("Face, coupon and principal are per bond.")]
    if len(payments) > len(periods):
        notes.append(_("Totals per bond follow one bond to maturity, so they leave out purchases and demands."))
    if any(period.status == "estimate" for period in periods):
        known = wording.day(issue.reference.key_rates.known_through)
        notes.append(_("The key rate is known through {day}; the last rate stands in for later days.", day=known))
    if any(period.status == "unset" for period in periods):
        notes.append(_("Totals leave out the payments whose rate is not set."))
    if any(period.provisional for period in periods):
        notes.append(provisional_note())
    keys = [payment.key for payment in payments]
    signatures = [(_("Prepared by"), "")]
    return Report(
        _("Payment schedule"), columns, rows, facts, notes, signatures=signatures, keys=keys, subject=terms.name
    )


def accrued_report(issue: Issue, day: date, quantity: int = 1) -> Report:
    columns = (
        Column(_("Date"), "date"),
        Column(_("Coupon"), "number"),
        Column(_("Accrued per bond, ₽"), "money"),
        Column(_("Bonds"), "count"),
        Column(_("Accrued, ₽"), "money"),
        Column(_("Status"), "id"),
    )
    accrual = issue.schedule.accrual(day)
    status = status_tag("estimate" if accrual.estimate else "final")
    row = (day, issue.schedule.period_on(day).number, accrual.amount, quantity, accrual.amount * quantity, status)
    notes = lines_of(explain_accrued(issue.schedule, day))
    return Report(_("Accrued interest"), columns, [row], issue_facts(issue.terms), notes, subject=issue.terms.name)
