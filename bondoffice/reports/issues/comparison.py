"""Our schedule beside the exchange's, for one issue and for the book."""

from collections.abc import Sequence
from datetime import date
from itertools import groupby
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.life.issue import Issue
from bondoffice.core.moex.comparison import Comparison, Field, Figure, Value
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.i18n import N_, _, ngettext
from bondoffice.reports.common.model import EVERYWHERE, OFF_SCREEN, Cell, Column, Report, Row, Tag
from bondoffice.reports.issues.issues import issue_facts

_FIELDS: dict[Field, str] = {
    "end": N_("End"),
    "record_date": N_("Record"),
    "coupon": N_("Coupon"),
    "principal": N_("Principal"),
}


class Compared(NamedTuple):
    """Without a comparison, `failure` says why."""

    issue: Issue
    comparison: Comparison | None
    failure: str = ""


def verdict(comparison: Comparison | None) -> Tag:
    if comparison is None:
        return Tag(_("Not compared"))
    if count := len(comparison.differences):
        return Tag(ngettext("{n} difference", "{n} differences", count), "bad")
    return (
        Tag(_("Agrees"), "good") if comparison.agrees and not comparison.remarks else Tag(_("Agrees in part"), "warn")
    )


def _text(value: Value) -> str:
    if value is None:
        return "—"
    return wording.day(value) if isinstance(value, date) else wording.figure(value)


def _cells(figure: Figure | None) -> tuple[Cell, Cell]:
    if figure is None:
        return None, None
    theirs = Tag(_text(figure.theirs), "bad") if figure.agrees is False else figure.theirs
    return figure.ours, theirs


def _result(figures: Sequence[Figure]) -> Tag:
    if differing := [_(_FIELDS[figure.field]) for figure in figures if figure.agrees is False]:
        return Tag(_("Differs: {fields}", fields=", ".join(differing).lower()), "bad")
    if any(figure.agrees for figure in figures if figure.field == "coupon"):
        return Tag(_("Agrees"), "good")
    return Tag(_("Dates only") if any(figure.agrees for figure in figures) else _("Not compared"))


def comparison_report(terms: Terms, comparison: Comparison, today: date, *, narrow: bool = False) -> Report:
    """`narrow` keeps only the coupons on the screen."""
    columns = [Column(_("No."), "number")]
    for field, title in _FIELDS.items():
        media = OFF_SCREEN if narrow and field != "coupon" else EVERYWHERE
        ours = Column(
            _(title),
            "date" if field in ("end", "record_date") else "rate",
            media=EVERYWHERE if field == "end" else media,
        )
        columns += [ours, Column(_("Exchange's"), ours.kind, media=media)]
    rows: list[Row] = []
    for (number, _is_ours), group in groupby(
        comparison.figures, lambda f: (f.coupon, f.field != "end" or bool(f.ours))
    ):
        figures = {figure.field: figure for figure in group}
        rows.append(
            (number, *(cell for field in _FIELDS for cell in _cells(figures.get(field))), _result([*figures.values()]))
        )
    facts = [*issue_facts(terms), (_("As of"), wording.day(today))]
    facts += [(_("Figures compared"), str(comparison.checked)), (_("Result"), verdict(comparison))]
    notes = [*comparison.remarks, _("Only final coupons are compared. The exchange's past rows are sometimes wrong.")]
    columns.append(Column(_("Result"), "id"))
    return Report(
        _("Comparison with the exchange"),
        columns,
        rows,
        facts,
        notes,
        keys=[row[0] for row in rows],
        subject=terms.name,
    )


def summary_report(results: Sequence[Compared], today: date) -> Report:
    columns = [Column(_("Issue")), Column(_("ISIN"), "id"), Column(_("Figures compared"), "count")]
    columns += [Column(_("Result"), "id"), Column(_("Details"))]
    rows: list[Row] = []
    for issue, comparison, details in results:
        differences = [
            f"№ {f.coupon}, {_(_FIELDS[f.field]).lower()}: {_text(f.ours)} ≠ {_text(f.theirs)}"
            for f in (comparison.differences if comparison else ())
        ]
        text = details or wording.first_few([*differences, *(comparison.remarks if comparison else ())], 3, "; ")
        rows.append((issue.terms.name, issue.terms.isin, comparison and comparison.checked, verdict(comparison), text))
    return Report(
        _("Comparison with the exchange"), columns, rows, [(_("As of"), wording.day(today))], keys=range(len(rows))
    )
