"""The line that says what of the file is not in the list."""

from collections import Counter
from typing import Any

from bondoffice.core.common import wording
from bondoffice.i18n import N_, _, ngettext
from bondoffice.readers.lists import Reading
from bondoffice.readers.lists.model import Skip
from bondoffice.readers.lists.words.texts import in_quotes

SKIPS: dict[Skip, str] = {
    "title": N_("above the table"),
    "header": N_("header"),
    "total": N_("total"),
    "note": N_("note"),
    "section": N_("section"),
    "continued": N_("continuation"),
    "part": N_("counted already"),
    "issue": N_("another issue"),
    "user": N_("left out"),
}
_NAMED = 12


def left_unused(reading: Reading[Any]) -> str:
    parts = []
    if columns := [reading.layout.column_name(at) for at in reading.unused_columns]:
        parts.append(
            ngettext(
                "column {names}", "columns {names}", min(len(columns), 2), names=wording.first_few(columns, _NAMED)
            )
        )
    if sheets := [in_quotes(name) for name in reading.unused_sheets]:
        parts.append(
            ngettext("sheet {names}", "sheets {names}", min(len(sheets), 2), names=wording.first_few(sheets, _NAMED))
        )
    reasons = Counter(
        why
        for row, why in reading.skipped.items()
        if why not in ("empty", "header", "continued") and any(cell != "" for cell in reading.sheet.row(row))
    )
    if reasons:
        each = ", ".join(f"{_(SKIPS[why])}: {wording.count(count)}" for why, count in reasons.items())
        parts.append(ngettext("{n} row", "{n} rows", reasons.total()) + f" ({each})")
    return _("Not used: {what}.", what="; ".join(parts)) if parts else _("Everything in the file is used.")
