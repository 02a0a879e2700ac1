"""What a document says, beside what the terms hold."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from textwrap import shorten
from typing import Any

from bondoffice.core.common.decoding import Plain, decode, to_date, to_decimal
from bondoffice.core.common.problems import InputError
from bondoffice.core.schedule.rule_wording import rule_in_words
from bondoffice.core.terms.coupon_rules import CouponRule
from bondoffice.core.terms.document_draft import LISTS, Draft, Finding, FindingStatus, Topic, row_name
from bondoffice.core.terms.issue_terms import ROUBLES
from bondoffice.forms.fields import lookup
from bondoffice.i18n import N_, _
from bondoffice.reports.common.model import OFF_SCREEN, Column, Report, Row, StatusWord, Tag
from bondoffice.reports.issues.terms import field_of, value_text

_STATUSES: dict[FindingStatus, StatusWord] = {
    "found": StatusWord(N_("Found"), "good"),
    "inferred": StatusWord(N_("Inferred"), "info"),
    "conflict": StatusWord(N_("Readings differ"), "bad"),
    "absent": StatusWord(N_("Not provided for"), "plain"),
    "missing": StatusWord(N_("Not found"), "warn"),
    "unsought": StatusWord(N_("Not looked for"), "plain"),
}
_UNSOUGHT = {
    "covenants": N_("Covenants"),
    "guarantee": N_("Guarantee"),
    "demand": N_("Holders' demands"),
    "buyback": N_("Buyback"),
    "extras": N_("Additional income"),
    "rounding": N_("Rounding and day count"),
    "accrued_method": N_("Accrued interest"),
    "placement": N_("Placement"),
    "parties": N_("Parties"),
    "disclosures": N_("Disclosure"),
}
TOPICS: dict[Topic, str] = {
    "rate": N_("Rate"),
    "redemption": N_("Redemption"),
    "purchase": N_("Purchase"),
    "payment": N_("Payment"),
    "text": N_("Other"),
    "other": N_("The whole section"),
}
_NUMBERING = ("first", "last", "coupon")


def finding_tag(finding: Finding) -> Tag:
    return _STATUSES[finding.status].tag()


def finding_name(finding: Finding) -> str:
    if finding.key == "maturity":
        return _("Maturity, day from the start")
    if finding.status == "unsought":
        return _(_UNSOUGHT[finding.key])
    name = field_of(finding.key)[0]
    if finding.key.startswith("default."):
        return f"{_('Default')}: {name.lower()}"
    row = finding.readings[0].value if finding.readings else None
    numbers = dict.fromkeys(str(row[key]) for key in _NUMBERING if key in row) if isinstance(row, dict) else ()
    return f"{name} {'–'.join(numbers)}".strip()


def reading_text(key: str, value: Any) -> str:
    if not isinstance(value, dict):
        return value_text(value, field_of(key)[1])
    parts = []
    with suppress(InputError):  # a row that is being typed may be no rule yet
        if key == "coupons" and (rule := decode(CouponRule, value | {"first": 1, "last": 1})).is_floating:
            parts, value = [rule_in_words(rule, ROUBLES)], {"daily_places": rule.daily_places}
    stated = {name: item for name, item in value.items() if name not in _NUMBERING and item is not None}
    fields = ((field_of(f"{key}.{name}")[1], item) for name, item in stated.items())
    parts += [value_text(item, f) if f.choices else f"{_(f.label)}: {value_text(item)}" for f, item in fields if f]
    return "; ".join(parts) or _("Yes")


def _same(stated: Any, held: Any) -> bool:
    """`held` may be as typed."""
    if isinstance(stated, list):
        return isinstance(held, list) and len(stated) == len(held) and all(map(_same, stated, held))
    for convert in () if isinstance(stated, str) else (to_decimal, to_date):
        try:
            return bool(convert(stated) == convert(held))
        except ValueError:
            continue
    return str(stated).casefold() == str(held).casefold()


def _covers(stated: Plain, rows: Sequence[Plain]) -> bool:
    """Ranges agree coupon by coupon, however they are cut."""

    def holds(row: Plain, number: int) -> bool:
        return (
            str(row.get("first")).isdecimal()
            and str(row.get("last")).isdecimal()
            and int(row["first"]) <= number <= int(row["last"])
        )

    terms = {key: value for key, value in stated.items() if key not in ("first", "last")}
    matching = [row for row in rows if all(_same(value, row.get(key)) for key, value in terms.items())]
    if "first" not in stated:
        return bool(matching)
    numbers = range(stated["first"], (stated.get("last") or stated["first"]) + 1)
    return all(any(holds(row, number) for row in matching) for number in numbers)


def held_value(finding: Finding, data: Plain) -> Any:
    if finding.key not in LISTS:
        return lookup(data, finding.key)
    stated = finding.readings[0].value if finding.readings else None
    rows = data.get(finding.key, [])
    return next(
        (row for row in rows if stated and row_name(row) == row_name(stated)), rows[0] if rows and not stated else None
    )


def differs(finding: Finding, data: Plain) -> bool:
    """Whether the terms, as an issue file's keys with the maturity day added, say something else."""
    held = held_value(finding, data)
    if finding.status == "absent":
        return bool(held)
    stated = [reading.value for reading in finding.readings if reading.value is not None]
    if finding.is_detail or not stated or (finding.key == "maturity" and held is None):
        return False
    if finding.key in LISTS:
        return not any(_covers(row, data.get(finding.key, [])) for row in stated)
    return not any(_same(value, held) for value in stated)


def _rows(draft: Draft, data: Plain, findings: Sequence[Finding]) -> Iterator[Row]:
    for finding in findings:
        values = " / ".join(reading_text(finding.key, r.value) for r in finding.readings if r.value is not None)
        held = None if finding.status == "unsought" else held_value(finding, data)
        other = Tag(_("Differs"), "bad") if differs(finding, data) and finding.status != "conflict" else None
        quoted = (shorten(draft.clause(reading), 400, placeholder="…") for reading in finding.readings)
        clauses = "\n".join([*filter(None, [finding.note]), *quoted])
        shown = "" if finding.is_detail or finding.status == "unsought" else reading_text(finding.key, held)
        yield finding_name(finding), values, other or finding_tag(finding), shown, clauses


def findings_report(draft: Draft, data: Plain, names: Sequence[str]) -> Report:
    """Disagreements come first."""
    order = sorted(
        range(len(draft.findings)),
        key=lambda at: not (draft.findings[at].status == "conflict" or differs(draft.findings[at], data)),
    )
    columns = (
        Column(_("Term")),
        Column(_("In the document")),
        Column(_("Status"), "id"),
        Column(_("In the terms"), media=OFF_SCREEN),
        Column(_("Clause"), media=OFF_SCREEN),
    )
    rows = list(_rows(draft, data, [draft.findings[at] for at in order]))
    facts = [(_("Document"), ", ".join(names))]
    return Report(_("Terms against the document"), columns, rows, facts, keys=order, subject=names[0])
