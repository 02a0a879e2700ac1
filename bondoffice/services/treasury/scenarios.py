"""The scenarios that are saved in the book. They change no series and no payment."""

from collections.abc import Iterable
from typing import Any

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import encode, recall
from bondoffice.core.common.history import Change
from bondoffice.core.common.problems import InputError, Problem, refuse_errors
from bondoffice.core.market.series import kind_of
from bondoffice.core.treasury.outlook import Scenario, check_scenario
from bondoffice.forms.scenarios import SCENARIO
from bondoffice.i18n import N_, _
from bondoffice.services.book.desk import Desk, changes_book
from bondoffice.services.book.edits import with_edits

_KEY = "scenarios"


def scenarios(desk: Desk) -> dict[str, Scenario]:
    return {item.name: item for item in (recall(Scenario, stored) for stored in desk.setting(_KEY, []))}


def _put(desk: Desk, every: Iterable[Scenario]) -> None:
    desk.book.put_setting(_KEY, encode(sorted(every, key=lambda item: item.name.casefold()), defaults=True))


def _for_history(scenario: Scenario | None) -> dict[str, Any]:
    if scenario is None:
        return {}
    path = "; ".join(f"{wording.day(day)} {wording.percent(rate)}" for day, rate in scenario.path)
    return vars(scenario) | {"index": kind_of(scenario.index).title or scenario.index, "path": path or None}


def _changes(before: Scenario | None, after: Scenario | None) -> list[Change]:
    old, new = _for_history(before), _for_history(after)
    found = (Change(field.label, old.get(field.key), new.get(field.key)) for field in SCENARIO)
    return [change for change in found if change.before != change.after]


def _take(saved: dict[str, Scenario], name: str) -> Scenario:
    if name not in saved:
        raise InputError(_("This scenario is no longer in the book."))
    return saved.pop(name)


@changes_book
def save_scenario(desk: Desk, scenario: Scenario, was: Scenario | None = None) -> None:
    """`was` is the saved one that the form showed."""
    others = scenarios(desk)
    before = _take(others, was.name) if was else None
    scenario = with_edits(before, was, scenario) if before else scenario
    problems = list(check_scenario(scenario, desk.reference))
    if not scenario.name:
        problems.append(Problem(_("Fill this in."), "name"))
    elif scenario.name.casefold() in map(str.casefold, others):
        problems.append(Problem(_("Another scenario has this name."), "name"))
    if not (scenario.path or scenario.shift or scenario.unset_rate is not None):
        problems.append(Problem(_("Give a shift, a rate from some date, or a rate for unset coupons."), "shift"))
    refuse_errors(problems)
    if changes := _changes(before, scenario):
        with desk.action(N_("Saved the scenario “{name}”"), name=scenario.name) as action:
            action.changes = changes
            _put(desk, [*others.values(), scenario])


@changes_book
def delete_scenario(desk: Desk, name: str) -> None:
    others = scenarios(desk)
    with desk.action(N_("Deleted the scenario “{name}”"), name=name) as action:
        action.changes = _changes(_take(others, name), None)
        _put(desk, others.values())
