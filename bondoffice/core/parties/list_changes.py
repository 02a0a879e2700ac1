"""What one list of holders changes in another, for the history."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from bondoffice.core.common.history import Change
from bondoffice.core.parties.holders import TAX_STATUSES, Holder
from bondoffice.i18n import N_

_KEPT = 30
# Those that say where money goes come first, so a long list of changes never pushes them out.
_COMPARED = {
    "account": N_("Account"),
    "bic": N_("BIC"),
    "payee": N_("Payee"),
    "inn": N_("INN"),
    "tax_status": N_("Tax status"),
    "tax_rate": N_("Tax rate"),
    "name": N_("Name"),
}
_BONDS, _OTHER = N_("Bonds"), N_("Other details")


def _value(lines: list[Holder], name: str) -> str:
    values = dict.fromkeys(getattr(line, name) for line in lines)
    return ", ".join(str(TAX_STATUSES.get(value, value)) for value in values if value not in (None, ""))


def changes_of_one(old: list[Holder], new: list[Holder]) -> Iterator[tuple[str, object, object]]:
    changed = [name for name in _COMPARED if old and new and _value(old, name) != _value(new, name)]
    for name in changed:
        yield _COMPARED[name], _value(old, name), _value(new, name)
    before, after = (sum(line.quantity for line in lines) for lines in (old, new))
    if before != after:
        yield _BONDS, before, after
    elif not changed:
        yield _OTHER, None, N_("changed")


def list_changes(gone: Iterable[tuple[int, Holder]], come: Iterable[tuple[int, Holder]]) -> list[Change]:
    """From the lines that only the old list has, and only the new, each with its holder's id."""
    sides: dict[int, tuple[list[Holder], list[Holder]]] = defaultdict(lambda: ([], []))
    for side, lines in enumerate((gone, come)):
        for holder_id, line in lines:
            sides[holder_id][side].append(line)
    order = [*_COMPARED.values(), _BONDS, _OTHER]
    found = [(*change, (new or old)[-1].name) for old, new in sides.values() for change in changes_of_one(old, new)]
    found.sort(key=lambda item: order.index(item[0]))
    changes = [Change(f"{name}\t{label}", before, after) for label, before, after, name in found[:_KEPT]]
    if len(found) > _KEPT:
        changes.append(Change(N_("Further changes"), None, len(found) - _KEPT))
    return changes
