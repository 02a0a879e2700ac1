"""An issue's holder lists, and what changed from one to the next."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime

from bondoffice.core.common import wording
from bondoffice.core.life.issue import Issue
from bondoffice.core.parties.holders import TAX_STATUSES, Holder, HolderList
from bondoffice.core.parties.list_changes import changes_of_one
from bondoffice.i18n import _
from bondoffice.progress import tracked
from bondoffice.reports.common.model import EVERYWHERE, FILE_ONLY, Column, Report, Row, Tag
from bondoffice.reports.issues.issues import issue_facts


def list_title(item: HolderList) -> str:
    loaded = datetime.fromisoformat(item.loaded_at)
    source = item.source or _("typed in")
    return _(
        "On {day} · {source} · saved {at}", day=wording.day(item.as_of), source=source, at=f"{loaded:%d.%m.%Y %H:%M}"
    )


def holders_report(issue: Issue, item: HolderList, holders: Sequence[Holder]) -> Report:
    columns = (
        Column(_("Holder")),
        Column(_("INN"), "id"),
        Column(_("KPP"), "id", media=FILE_ONLY),
        Column(_("Bonds"), "count", total=True),
        Column(_("Account"), "id"),
        Column(_("BIC"), "id"),
        Column(_("Bank")),
        Column(_("Correspondent account"), "id", media=FILE_ONLY),
        Column(_("Tax status")),
        Column(_("Hold"), media=EVERYWHERE if any(holder.hold for holder in holders) else ()),
    )
    statuses = {status: _(text) for status, text in TAX_STATUSES.items()}
    rows = [
        (
            h.name,
            h.inn,
            h.kpp,
            h.quantity,
            h.account,
            h.bic,
            h.bank,
            h.corr_account,
            statuses.get(h.tax_status, ""),
            h.hold,
        )
        for h in tracked(holders, len(holders))
    ]
    facts = [*issue_facts(issue.terms), (_("List"), list_title(item))]
    return Report(_("Holder list"), columns, rows, facts, subject=f"{issue.terms.name} {wording.day(item.as_of)}")


def _positions(holders: Sequence[Holder]) -> tuple[Counter[str], dict[str, dict[Holder, None]]]:
    bonds: Counter[str] = Counter()
    details: dict[str, dict[Holder, None]] = {}
    for holder in tracked(holders, len(holders)):
        bonds[holder.identity] += holder.quantity
        details.setdefault(holder.identity, {})[holder._replace(quantity=0)] = None
    return bonds, details


def _details_changed(old: list[Holder], new: list[Holder]) -> str:
    return "; ".join(
        _(name) if was is None else f"{_(name)}: {_(str(was or '—'))} → {_(str(now or '—'))}"
        for name, was, now in changes_of_one(old, new)
    )


def list_changes_report(
    issue: Issue, before: Sequence[Holder], after: Sequence[Holder], lists: Sequence[HolderList | None] = ()
) -> Report:
    columns = (
        Column(_("Holder")),
        Column(_("INN"), "id"),
        Column(_("What changed"), "id"),
        Column(_("Was"), "count"),
        Column(_("Now"), "count"),
        Column(_("Change"), "count", total=True),
        Column(_("Changed details")),
    )
    (old, old_details), (new, new_details) = _positions(before), _positions(after)
    rows: list[Row] = []
    for identity, lines in (old_details | new_details).items():
        details = ""
        if identity not in old_details:
            tag = Tag(_("New holder"), "good")
        elif identity not in new_details:
            tag = Tag(_("Gone"), "plain")
        elif old_details[identity] != lines:
            tag = Tag(_("Details changed"), "warn")
            details = _details_changed(list(old_details[identity]), list(lines))
        elif old[identity] != new[identity]:
            tag = Tag(_("Quantity changed"), "info")
        else:
            continue
        holder = next(iter(lines))
        rows.append(
            (holder.name, holder.inn, tag, old[identity], new[identity], new[identity] - old[identity], details)
        )
    facts = issue_facts(issue.terms)
    facts += [(name, list_title(item)) for name, item in zip((_("Was"), _("Now")), lists, strict=False) if item]
    return Report(_("Changes in the holder list"), columns, rows, facts, subject=issue.terms.name)
