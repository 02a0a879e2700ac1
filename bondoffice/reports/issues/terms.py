"""An issue's terms, and any other form's values, in words."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import Plain, decode, encode
from bondoffice.core.schedule.rule_wording import rule_in_words
from bondoffice.core.terms.coupon_rules import CouponRule
from bondoffice.core.terms.issue_terms import ROUBLES, Terms
from bondoffice.forms.fields import Field, Section, lookup
from bondoffice.forms.settings import BANKING, PROFILE, TAX, bank_fields
from bondoffice.forms.terms import SECTIONS
from bondoffice.i18n import _, localise_digits
from bondoffice.reports.common.model import Column, Report, Row
from bondoffice.reports.issues.issues import issue_facts

_FIELDS = {
    field.key: (section, field)
    for section in (Section("", bank_fields()), *PROFILE, *BANKING, *TAX, *SECTIONS)
    for field in section.fields
}


def field_of(key: str) -> tuple[str, Field | None]:
    """The name in words of a key such as `coupons[2].rate`, and its field."""
    match = re.fullmatch(
        r"([\w.]+)(?:\[(\d+)\])?(?:\.([\w.]+))?" if key in _FIELDS or "[" in key else r"(\w+)()\.(\w+)", key
    )
    if not match or match[1] not in _FIELDS:
        return key, None
    section, field = _FIELDS[match[1]]
    name = _(field.label or section.title) + (", " + _("row {number}", number=match[2]) if match[2] else "")
    inner = next((item for item in field.fields if item.key == match[3]), None)
    return (f"{name}: {_(inner.label)}", inner) if inner else (name, field)


def value_text(value: Any, field: Field | None = None) -> str:
    if value in (None, "", []):
        return "—"
    if field and field.choices:
        return _(field.choices.get(value, str(value)))
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, list):
        return ", ".join(map(value_text, value))
    # The history keeps dates and decimals as text.
    if isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value):
        with suppress(ValueError):
            value = date.fromisoformat(value)
    elif isinstance(value, str) and re.fullmatch(r"-?\d+\.\d+", value) and not (field and field.kind == "text"):
        value = Decimal(value)
    if isinstance(value, int) and value < 10_000:
        return str(value)  # it may be a year
    if isinstance(value, int | Decimal):
        return localise_digits(f"{Decimal(value):,f}")
    return wording.day(value) if isinstance(value, date) else str(value)


def _label(field: Field, data: Plain) -> str:
    return wording.priced(_(field.label), data.get("currency", ROUBLES))


def _field_rows(sections: Sequence[Section], data: Plain) -> Iterator[Row]:
    for section in sections:
        for field in section.fields:
            value = lookup(data, field.key)
            if field.key == "coupons":
                for rule in (decode(CouponRule, item) for item in value):
                    numbers = f"{rule.first}–{rule.last}" if rule.last > rule.first else str(rule.first)
                    formula = rule_in_words(rule, data["currency"])
                    yield _(section.title), _("Rate of coupons {numbers}", numbers=numbers), formula
            elif field.kind == "rows":
                for number, item in enumerate(value or (), 1):
                    given = [(f, lookup(item, f.key)) for f in field.fields]
                    text = "; ".join(
                        f"{_label(f, data)}: {value_text(v, f)}"
                        for f, v in given
                        if v not in (None, "") and v is not False
                    )
                    yield _(section.title), f"{_(field.label or section.title)} {number}", text
            elif value not in (None, "", []):
                yield _(section.title), _label(field, data), value_text(value, field)


def fields_report(title: str, sections: Sequence[Section], data: Plain) -> Report:
    """What a form holds, for printing."""
    return Report(
        title, (Column(_("Section")), Column(_("Term")), Column(_("Value"))), list(_field_rows(sections, data))
    )


def terms_report(terms: Terms) -> Report:
    data = encode(terms, defaults=True) | ({} if terms.is_foreign else {"fx": None})
    data["tax_agent"] = terms.withholds_tax
    for key in ("pays_to", "central_depository", "paying_agent"):
        if (applies := _FIELDS[key][1].when) and not applies(data):
            data[key] = None
    report = fields_report(_("Terms of the issue"), SECTIONS, data | {"perpetual": terms.perpetual or None})
    return replace(report, facts=issue_facts(terms), subject=terms.name)
