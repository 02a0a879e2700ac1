"""Holding all of a holder's money, and releasing it."""

from collections.abc import Mapping, Sequence

from bondoffice.core.common.field_checks import require_reason
from bondoffice.core.common.history import Change
from bondoffice.core.common.problems import InputError, refusal
from bondoffice.core.ledger.facts import Entitlement
from bondoffice.core.parties.holders import Holder, HolderRef
from bondoffice.core.parties.holds import Hold, HoldReason, hold_for, holds_text
from bondoffice.core.parties.own_details import Profile
from bondoffice.core.tax.withholding import Line
from bondoffice.i18n import N_, _
from bondoffice.services.book.desk import Desk, changes_book
from bondoffice.services.book.settings import settings
from bondoffice.store.book import history
from bondoffice.store.holders import holders, holds
from bondoffice.store.ledger import ledger, registers


def held(desk: Desk, obligation_id: int | None = None) -> dict[int, str]:
    """Why, by holder: on that obligation, or on any."""
    found = holds.by_holder(desk.memo("holds", lambda: holds.standing(desk.book)), obligation_id)
    return {holder_id: holds_text(own) for holder_id, own in found.items()}


def awaiting_colleague(desk: Desk, obligation_id: int, what: HoldReason = "new-account") -> list[int]:
    """The payment's holders whose changed account, or release, a second person has yet to confirm."""
    found = holds.by_holder(desk.memo("holds", lambda: holds.standing(desk.book)), obligation_id)
    waiting = (holder_id for holder_id, own in found.items() if any(item.reason == what for item in own))
    return [key for key in waiting if obligation_id in ledger.obligations_of(desk.book, key)]


def marked(lines: Sequence[Holder], refs: Sequence[HolderRef], why: Mapping[int, str]) -> list[Holder]:
    """For showing a list with its holders' holds."""
    return [h._replace(hold=why[r.holder_id]) if r.holder_id in why else h for h, r in zip(lines, refs, strict=True)]


def marked_lines(entitlements: Sequence[Entitlement], why: Mapping[int, str]) -> list[Line]:
    """The same for a register."""
    return [
        item.line._replace(holder=item.line.holder._replace(hold=why[item.ref.holder_id]))
        if item.ref.holder_id in why
        else item.line
        for item in entitlements
    ]


def _latest(desk: Desk, holder_id: int) -> tuple[HolderRef, Holder]:
    *_earlier, latest = holders.details_of(desk.book, holder_id).items()
    return latest


@changes_book
def hold(desk: Desk, holder_id: int, why: Hold) -> None:
    """Nothing goes to the holder, in any payment, until it is released."""
    if why.reason == "other" and not why.note.strip():
        raise refusal(_("Fill this in."), "note")
    with desk.action(N_("Held the payments to {name} ({reason})"), reason=str(why)) as action:
        ref, line = _latest(desk, holder_id)
        action.values["name"] = line.name
        holds.add(desk.book, [(ref, why)])


def releasable(desk: Desk, holder_id: int) -> list[holds.StoredHold]:
    own = (item for item in holds.standing(desk.book) if item.holder_id == holder_id)
    return [item for item in own if item.hold.reason != "new-account"]


def _is_untaxed(desk: Desk, holder_id: int) -> bool:
    """An unidentified holder's income in a register that withholds."""
    details = holders.details_of(desk.book, holder_id)
    return registers.has_untaxed(desk.book, [ref.details_id for ref, line in details.items() if line.is_unidentified])


def released_by(desk: Desk, holder_id: int) -> str:
    """Whose release waits for a colleague. A hold that came after it starts the matter again."""
    waiting = [item for item in releasable(desk, holder_id)[-1:] if item.hold.reason == "release"]
    return history.author(desk.book, "holds", waiting[0].id) if waiting else ""


def needs_colleague(desk: Desk, holder_id: int) -> bool:
    """Whether this user's release would only be the first of two."""
    if not settings(desk, Profile).four_eyes:
        return False
    if (first := released_by(desk, holder_id)) == desk.book.user:
        raise InputError(_("You released this hold, so a colleague must confirm it, under their own login."))
    return not first


@changes_book
def release(desk: Desk, holder_id: int, reason: str) -> None:
    require_reason(reason)
    ref, line = _latest(desk, holder_id)
    if not (own := releasable(desk, holder_id)):
        raise InputError(_("{name} has no hold to release.", name=line.name))
    if _is_untaxed(desk, holder_id):
        raise InputError(
            _("No tax has been worked out on this money. Name its holder in the list, and approve the difference.")
        )
    if needs_colleague(desk, holder_id):
        why = _("{user} released it ({reason}), and a colleague must confirm that", user=desk.book.user, reason=reason)
        with desk.action(N_("Asked to release the payments to {name} ({reason})"), name=line.name, reason=reason):
            holds.add(desk.book, [(ref, Hold("release", why))], own[-1].obligation_id)
        return
    with desk.action(N_("Released the payments to {name} ({reason})"), name=line.name, reason=reason) as action:
        action.changes = [Change(N_("Hold"), str(item.hold), None) for item in own if item.hold.reason != "release"]
        holds.lift(desk.book, own, reason)


def new_marks(desk: Desk, lines: Sequence[Holder], *, save: bool) -> list[tuple[HolderRef, Holder]]:
    """The lines that a list marks as held, where the book has no such hold on their holders."""
    lines = [line for line in lines if line.hold]
    general = [item for item in holds.standing(desk.book) if item.obligation_id is None]
    known = {(item.holder_id, item.hold.reason) for item in general}
    pairs = zip(holders.identify(desk.book, lines, save=save), lines, strict=True)
    return [(ref, line) for ref, line in pairs if (ref.holder_id, hold_for(line.hold).reason) not in known]


def hold_marked(desk: Desk, lines: Sequence[Holder]) -> list[Change]:
    """Inside the action that saves the list. A later list without the mark releases nothing."""
    marks = new_marks(desk, lines, save=True)
    holds.add(desk.book, [(ref, hold_for(line.hold)) for ref, line in marks])
    return [Change(f"{line.name}\t{N_('Hold')}", None, line.hold) for _ref, line in marks]


def carry_over(replaced: Desk, restored: Desk) -> None:
    """An arrest does not end because the book goes back to a backup."""
    standing = [i for i in holds.standing(replaced.book) if i.obligation_id is None and i.hold.reason != "release"]
    lines = [_latest(replaced, item.holder_id)[1] for item in standing]
    with restored.changing():
        known = {(item.holder_id, item.hold) for item in holds.standing(restored.book)}
        pairs = zip(holders.identify(restored.book, lines, save=True), standing, strict=True)
        if new := [(ref, item.hold) for ref, item in pairs if (ref.holder_id, item.hold) not in known]:
            with restored.action(N_("Kept the holds made since the backup: {count}"), count=len(new)):
                holds.add(restored.book, new)
