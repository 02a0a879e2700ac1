"""Asking, once, whether two records are one person."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from bondoffice.core.parties.identity import DoubtfulPair
from bondoffice.i18n import _
from bondoffice.reports.holders.holder_card import details_text, likeness_text
from bondoffice.services.book.desk import Desk
from bondoffice.services.holders import holder_identity as identity
from bondoffice.ui.widgets.messages import choose
from bondoffice.ui.widgets.runner import run

_ONE_PERSON, _ALL_DIFFERENT = 0, 2
_MANY = 5


def _ask(parent: QWidget, desk: Desk, waiting: Sequence[DoubtfulPair]) -> bool:
    pair = waiting[0]
    one, other = (details_text(identity.latest_line(desk, key)) for key in pair[:2])
    why = likeness_text(pair.alike)
    question = _("Are these one person ({why})? If so, their payments and their year's tax are joined.", why=why)
    answers = [_("One person"), _("Different people")]
    if len(waiting) > _MANY:
        answers.append(_("All {count} pairs are different people", count=len(waiting)))
    answer = choose(parent, f"{question}\n\n1. {one}\n\n2. {other}", *answers)
    if answer == _ONE_PERSON:
        run(parent, _("Saving…"), lambda: identity.merge(desk, pair.one, pair.other, why))
    elif answer is not None:
        run(parent, _("Saving…"), lambda: identity.keep_apart(desk, waiting if answer == _ALL_DIFFERENT else [pair]))
    return answer is not None


def review_pairs(parent: QWidget, desk: Desk, pairs: Sequence[DoubtfulPair]) -> None:
    """Until all are decided or the user stops. A merge may settle other pairs, so they are found again each time."""
    whose = {key for pair in pairs for key in pair[:2]}
    while True:
        every = run(parent, _("Working…"), lambda: identity.doubtful(desk))
        waiting = [pair for pair in every if whose.issuperset(pair[:2])]
        if not (waiting and _ask(parent, desk, waiting)):
            return
