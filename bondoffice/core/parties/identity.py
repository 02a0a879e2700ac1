"""Which holder a line of a list is about."""

from collections import defaultdict

from bondoffice.core.common.identifiers import inn_problem
from bondoffice.core.parties.holders import Holder, folded_name


def valid_inn(line: Holder) -> str:
    return line.inn if line.inn and inn_problem(line.inn) is None else ""


def _differ(one: str, other: str) -> bool:
    return bool(one and other and one != other)


def _same(one: str, other: str) -> bool:
    return bool(one) and one == other


def surely_different(one: Holder, other: Holder) -> bool:
    return _differ(valid_inn(one), valid_inn(other))


def _share_an_account(one: Holder, other: Holder) -> bool:
    # Several holders are paid to one authorised payee's account, so that says nothing of who they are.
    own_account = not (one.payee or other.payee) and _same(one.account, other.account)
    return own_account or _same(one.depo_account, other.depo_account)


def _details_differ(one: Holder, other: Holder) -> bool:
    names = ("inn", "account", "depo_account", "address")
    return any(_differ(getattr(one, name), getattr(other, name)) for name in names)


def may_be_one_person(one: Holder, other: Holder) -> bool:
    """Two records that are alike enough to ask about."""
    return folded_name(one.name) == folded_name(other.name) or _share_an_account(one, other)


class Directory:
    """The holders known so far. A valid ИНН decides; a name joins two lines only if nothing speaks against it."""

    def __init__(self) -> None:
        self._by_inn: dict[str, int] = {}
        self._by_name: dict[str, set[int]] = defaultdict(set)
        self._lines: dict[int, list[Holder]] = defaultdict(list)

    def add(self, holder_id: int, line: Holder) -> None:
        if inn := valid_inn(line):
            self._by_inn[inn] = holder_id
        self._by_name[folded_name(line.name)].add(holder_id)
        self._lines[holder_id].append(line)

    def find(self, line: Holder) -> int | None:
        if line.inn in self._by_inn:
            return self._by_inn[line.inn]
        namesakes = {
            holder_id: self._lines[holder_id]
            for holder_id in self._by_name.get(folded_name(line.name), ())
            if not any(surely_different(line, known) for known in self._lines[holder_id])
        }
        found = [key for key, lines in namesakes.items() if any(_share_an_account(line, known) for known in lines)]
        if not found and len(namesakes) == 1:
            found = [key for key, lines in namesakes.items() if not any(_details_differ(line, k) for k in lines)]
        return found[0] if len(found) == 1 else None
