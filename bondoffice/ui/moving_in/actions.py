"""The ways in, as buttons and menu entries for any page. Their dialogs load only when pressed."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtWidgets import QWidget

from bondoffice.core.life.issue import Issue
from bondoffice.i18n import _
from bondoffice.services.book.desk import Desk
from bondoffice.ui.page import Navigator
from bondoffice.ui.widgets.basics import Handler


def ways_in(navigator: Navigator) -> list[tuple[str, Handler]]:
    def issues() -> Any:
        return navigator.open_page("issues")

    return [
        (_("From a spreadsheet…"), lambda: issues().open_spreadsheet()),
        (_("By ISIN…"), lambda: issues().open_listing()),
        (_("From the issue's document…"), lambda: issues().open_document()),
    ]


def compare_with_exchange(parent: QWidget, desk: Desk, issues: Sequence[Issue]) -> None:
    from bondoffice.ui.moving_in.comparison import compare_issues

    compare_issues(parent, desk, issues)
