"""Asking for a corrected filing: what was filed, what is right, and why they differ."""

from collections import defaultdict
from decimal import Decimal

from bondoffice.core.common import wording
from bondoffice.core.tax.deadlines import Quarter
from bondoffice.core.tax.notices import Filing, FilingKind, ReturnLine
from bondoffice.i18n import _
from bondoffice.reports.tax.tax_year import HalfStanding
from bondoffice.services.book.desk import Desk
from bondoffice.services.tax.filed_figures import changes_in
from bondoffice.services.tax.tax_duties import filings, last_filing, tax_through

_IN_FULL = 4  # changed lines


def _beside(what: str, filed: Decimal, right: Decimal) -> str:
    text = _("{what}: filed {filed}, right {right}.")
    return text.format(what=what, filed=wording.roubles(filed), right=wording.roubles(right))


def _request(desk: Desk, filed: Filing, changes: list[str]) -> str:
    asked = _("The tax has changed since it was filed on {day}. File a corrected one.", day=wording.day(filed.day))
    lines, last_of_release_2 = [asked, *changes], desk.setting("filed-by-release-2", 0)
    if any(item is filed and key <= last_of_release_2 for key, item in filings(desk).items()):
        lines.append(
            _(
                "It was filed from release 2, which counted otherwise. Now an order with the bank counts on its own "
                "date, a correction restates only its own payment, a status stands for the whole year, a "
                "non-resident's tax is rounded on the year's total, and tax that is recovered counts on the day it "
                "comes."
            )
        )
    return "\n".join(lines)


def notice_to_correct(desk: Desk, item: HalfStanding) -> str:
    filed = last_filing(desk, "tax-notice", item.half.key)
    if filed is None or item.notice != "to-correct":
        return ""
    changed = [(key, right) for key, right in item.lines if item.told[key] != right]
    return _request(desk, filed, [_beside(k.kbk or _("No budget code"), item.told[k], right) for k, right in changed])


def _of_line(now: ReturnLine, filed: Decimal) -> str:
    under = now.kbk if now.rate is None else f"{wording.percent(now.rate)}, {now.kbk}"
    what = f"{_('Line {line}', line=now.line)} ({under})"
    if now.line == "110":
        return _("{what}: filed {filed}, right {right}.", what=what, filed=int(filed), right=int(now.amount))
    return _beside(what, filed, now.amount)


def return_to_correct(desk: Desk, kind: FilingKind, quarter: Quarter) -> str:
    filed, right = last_filing(desk, kind, quarter.key), tax_through(desk, kind, quarter)
    if filed is None:
        return ""
    said = [_beside(_("Withheld since 1 January, less refunds"), filed.tax, right)] if filed.tax != right else []
    if kind == "tax-return":
        lines, certificates = changes_in(desk, filed, quarter)
        said += [_of_line(*change) for change in lines[:_IN_FULL]]
        by_rate: dict[str, list[str]] = defaultdict(list)
        for line, _was in lines[_IN_FULL:]:
            by_rate["" if line.rate is None else f" ({wording.percent(line.rate)})"].append(line.line)
        if rest := [", ".join(dict.fromkeys(numbers)) + rate for rate, numbers in by_rate.items()]:
            said.append(_("Other lines that have changed: {lines}.", lines="; ".join(rest)))
        if certificates:
            said.append(_("The people's certificates have changed."))
    return _request(desk, filed, said) if said else ""
