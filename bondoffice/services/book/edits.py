"""What a form or a dialog showed may have been changed by a colleague before it is saved."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any, TypeVar

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import differences
from bondoffice.core.common.problems import InputError
from bondoffice.i18n import _
from bondoffice.reports.reference.history import change_text

T = TypeVar("T")


def with_edits(now: T, was: T | None, edited: T) -> T:
    """The record as it is `now`, with what the user changed in a form that showed it as it `was`."""
    if was is None or was == now:
        return edited
    record: Any = now
    ours, theirs = (
        {
            item.name: getattr(new, item.name)
            for item in fields(record)
            if getattr(new, item.name) != getattr(was, item.name)
        }
        for new in (edited, now)
    )
    if both := {name: value for name, value in theirs.items() if ours.get(name, value) != value}:
        before: Any = was
        changes = wording.first_few([change_text(item) for item in differences(was, replace(before, **both))], 5, "; ")
        raise InputError(
            _(
                "A colleague has changed this meanwhile: {changes}. Discard your edits and make them again.",
                changes=changes,
            )
        )
    merged: T = replace(record, **ours)
    return merged


class ChangedMeanwhile(InputError):
    """What was about to be approved or exported is no longer what the user was shown."""


def changed_meanwhile(changes: Sequence[str]) -> ChangedMeanwhile:
    text = _("A colleague has changed this meanwhile, so nothing was saved. Look at it again.")
    return ChangedMeanwhile(" ".join(filter(None, (text, wording.first_few(changes, 5, "; ")))))
