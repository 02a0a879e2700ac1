"""Deciding who is who: a holder's particulars and opening figures, doubtful pairs, merging and splitting."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from bondoffice.core.common.decoding import differences
from bondoffice.core.common.field_checks import require_reason
from bondoffice.core.common.history import Change
from bondoffice.core.common.money import ZERO
from bondoffice.core.common.problems import InputError, refuse_errors
from bondoffice.core.parties.holders import Holder, HolderRef
from bondoffice.core.parties.holds import Hold
from bondoffice.core.parties.identity import DoubtfulPair, doubtful_pairs
from bondoffice.core.parties.particulars import DOCUMENT_KINDS, Particulars, check_particulars, particulars_of
from bondoffice.core.tax.rates import Opening, check_openings
from bondoffice.forms.holders import PARTICULARS
from bondoffice.i18n import N_, _
from bondoffice.reports.holders.holder_card import likeness_text
from bondoffice.services.book.desk import Desk, changes_book
from bondoffice.services.ledger import ledger
from bondoffice.store.book.sql import AMONG, among
from bondoffice.store.holders import holder_records, holders, holds
from bondoffice.store.ledger import ledger as stored
from bondoffice.store.ledger import taxpayers


def details_of(desk: Desk, holder_id: int) -> dict[HolderRef, Holder]:
    if found := holders.details_of(desk.book, holder_id):
        return found
    raise InputError(_("This holder has been merged into another. Find them in the list again."))


def exists(desk: Desk, holder_id: int) -> bool:
    return bool(holders.details_of(desk.book, holder_id))


def latest_line(desk: Desk, holder_id: int) -> Holder:
    return list(details_of(desk, holder_id).values())[-1]


def _changes(old: Particulars, new: Particulars, whose: str = "") -> list[Change]:
    labels = {field.key: f"{whose}\t{field.label}" if whose else field.label for field in PARTICULARS}
    return [
        Change(labels[key], *(DOCUMENT_KINDS.get(side) if key == "document_kind" else side for side in sides))
        for key, *sides in differences(old, new)
    ]


@changes_book
def save_particulars(desk: Desk, holder_id: int, particulars: Particulars) -> None:
    refuse_errors(check_particulars(particulars, desk.today))
    details = details_of(desk, holder_id)
    lines = list(details.values())
    old = particulars_of(lines, holder_records.particulars_of(desk.book, holder_id))
    if changes := _changes(old, particulars_of(lines, particulars)):
        with desk.action(N_("Changed the particulars of {name}"), name=lines[-1].name) as action:
            action.changes = changes
            holder_records.add_particulars(desk.book, min(details).details_id, particulars)


@changes_book
def fill_in_particulars(desk: Desk, typed: Mapping[int, Mapping[str, Any]]) -> None:
    """By holder, only the fields that were typed, so the rest follow the lists. A problem's `row` is its holder."""
    entered, problems, changes, saved = holder_records.entered_particulars(desk.book), [], [], {}
    for holder_id, values in typed.items():
        details = details_of(desk, holder_id)
        lines, own = list(details.values()), replace(entered.get(holder_id, Particulars()), **values)
        old = particulars_of(lines, entered.get(holder_id))
        found = check_particulars(replace(old, **values), desk.today)
        problems += [replace(problem, place=lines[-1].name, row=holder_id) for problem in found]
        if changed := _changes(old, particulars_of(lines, own), lines[-1].name):
            changes += changed
            saved[min(details).details_id] = own
    refuse_errors(problems)
    if saved:
        with desk.action(N_("Filled in the particulars of holders ({count})"), count=len(saved)) as action:
            action.changes = changes
            for details_id, own in saved.items():
                holder_records.add_particulars(desk.book, details_id, own)


@changes_book
def save_openings(desk: Desk, holder_id: int, openings: Sequence[Opening]) -> None:
    """They bear on registers approved from now on."""
    refuse_errors(check_openings(openings))
    details = details_of(desk, holder_id)
    old, new = (
        {item.year: f"{item.income + ZERO} / {item.tax + ZERO}" for item in items}
        for items in (holder_records.openings_of(desk.book, holder_id), openings)
    )
    if old != new:
        message = N_("Changed the income and tax of {name} from before this book")
        with desk.action(message, name=latest_line(desk, holder_id).name) as action:
            years = [year for year in sorted(old | new) if old.get(year) != new.get(year)]
            action.changes = [Change(str(year), old.get(year), new.get(year)) for year in years]
            holder_records.replace_openings(desk.book, holder_id, min(details).details_id, openings)
            taxpayers.note_for_recount(desk.book, [holder_id])


def doubtful(desk: Desk) -> list[DoubtfulPair]:
    """The pairs that nobody has decided on."""

    def find() -> list[DoubtfulPair]:
        groups, decided = holder_records.alike(desk.book), holder_records.told_apart(desk.book)
        lines = holders.lines_by_holder(desk.book, f"holder_id {AMONG}", among({key for g in groups for key in g}))
        return [pair for pair in doubtful_pairs(groups, lines) if frozenset(pair[:2]) not in decided]

    return desk.memo("doubtful", find)


def pair_texts(desk: Desk, pairs: Sequence[DoubtfulPair]) -> list[str]:
    details = holders.details_where(desk.book, f"holder_id {AMONG}", among({key for p in pairs for key in p[:2]}))
    names = {ref.holder_id: line.name for ref, line in details.items()}
    return [f"{names[pair.one]} — {names[pair.other]} ({likeness_text(pair.alike)})" for pair in pairs]


@changes_book
def keep_apart(desk: Desk, pairs: Sequence[DoubtfulPair]) -> None:
    with desk.action(N_("Decided that holders are different people: pairs {count}"), count=len(pairs)) as action:
        action.changes = [Change(N_("Holders"), *(latest_line(desk, key).name for key in p[:2])) for p in pairs[:20]]
        for pair in pairs:
            holder_records.mark_different(desk.book, pair.one, pair.other)


def _owed(desk: Desk, obligation_id: int, holder_id: int) -> Decimal:
    account = ledger.ledger_of_holder(desk, obligation_id, holder_id).account_of(holder_id)
    return max(account.owed, ZERO) if account else ZERO


@changes_book
def merge(desk: Desk, kept: int, other: int, reason: str) -> None:
    """Their payments and their year's income become one holder's, so the next tax is on the two together."""
    if kept == other:
        raise InputError(_("That is the same holder. Choose another."))
    names = {"name": latest_line(desk, kept).name, "other": latest_line(desk, other).name}
    mine, theirs = (set(stored.obligations_of(desk.book, key)) for key in (kept, other))
    for obligation_id in mine & theirs:
        if len(stored.voided(desk.book, obligation_id) & {kept, other}) == 1:
            message = _(
                "One of them is voided in “{payment}”, and the other is not. Cancel the voiding register first."
            )
            raise InputError(message.format(payment=ledger.titles_of(desk, [obligation_id])[obligation_id]))
    require_reason(reason)
    with desk.action(N_("Merged the holder {other} into {name} ({reason})"), reason=reason, **names):
        moved = [ref.details_id for ref in details_of(desk, other)]
        holder_records.move_details(desk.book, moved, kept, mine | theirs)
        taxpayers.note_for_recount(desk.book, [kept, other])


@changes_book
def split(desk: Desk, holder_id: int, details_ids: Collection[int], reason: str) -> int:
    """These details become another holder's, with their payments and tax. Money that this leaves owed is held."""
    details = details_of(desk, holder_id)
    moved = [ref.details_id for ref in details if ref.details_id in details_ids]
    if not 0 < len(moved) < len(details):
        raise InputError(_("Tick the details that are someone else's, and leave at least one set with this holder."))
    require_reason(reason)
    before = {key: _owed(desk, key, holder_id) for key in stored.obligations_of(desk.book, holder_id)}
    held = [item for item in holds.standing(desk.book) if item.holder_id == holder_id]
    names = {"name": latest_line(desk, holder_id).name, "other": details[HolderRef(holder_id, moved[-1])].name}
    with desk.action(N_("Split the holder {other} from {name} ({reason})"), reason=reason, **names):
        new_id = holder_records.move_details(desk.book, moved, None, before)
        holder_records.mark_different(desk.book, holder_id, new_id)
        taxpayers.note_for_recount(desk.book, [holder_id, new_id])
        desk.drop_cached()
        whose = {item.id: item.holder_id for item in holds.standing(desk.book)}
        for item in held:  # nobody has said which of the two it is on
            other = new_id if whose[item.id] == holder_id else holder_id
            holds.add(desk.book, [(min(details_of(desk, other)), item.hold)], item.obligation_id)
        for obligation_id, was in before.items():
            owed = {key: _owed(desk, obligation_id, key) for key in (holder_id, new_id)}
            for key in (key for key, amount in owed.items() if amount and sum(owed.values()) > was):
                holds.add(desk.book, [(min(details_of(desk, key)), Hold("other", reason))], obligation_id)
    return new_id
