"""The buttons that bring a series up to date from any page. Their dialogs load only when pressed."""

from typing import Any

from PySide6.QtWidgets import QWidget

from bondoffice.core.market.series import FETCHED, KEY_RATE
from bondoffice.i18n import _
from bondoffice.services.book.desk import Desk
from bondoffice.ui.page import Navigator
from bondoffice.ui.widgets.basics import Handler


def _changes() -> Any:
    from bondoffice.ui.reference import changes

    return changes


def series_actions(parent: QWidget, desk: Desk, navigator: Navigator, name: str) -> list[tuple[str, Handler]]:
    update: tuple[str, Handler] = _("Update"), lambda: _changes().update_series(parent, desk, name)
    if name == KEY_RATE:
        return [update, (_("It is unchanged…"), lambda: _changes().confirm_series(parent, desk))]
    return [
        *([update] if name in FETCHED else []),
        (_("Open the series"), lambda: navigator.open_series(name)),
    ]
