"""The side bar. It needs no book, so the window can be on screen while one opens."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QButtonGroup, QFrame, QLabel, QWidget

from bondoffice.i18n import N_, _
from bondoffice.ui import theme
from bondoffice.ui.widgets.basics import MARGINS, Elided, button, column, holding, label, row

PAGES = {
    "today": N_("Today"),
    "issues": N_("Issues"),
    "debt": N_("Debt"),
    "calendar": N_("Calendar"),
    "payments": N_("Payments"),
    "holders": N_("Holders"),
    "bank": N_("Bank"),
    "tax": N_("Tax"),
    "accounts": N_("Accounts"),
    "reference": N_("Reference"),
}
OPTIONAL = ("tax", "debt")  # shown only for a book that has a use for them


class Sidebar(QFrame):
    def __init__(self, caption: str = "") -> None:
        super().__init__()
        self.setObjectName("sidebar")
        self.setFixedWidth(172)
        self.buttons = {name: button(f" {_(title)}", icon=name) for name, title in PAGES.items()}
        self._group = QButtonGroup(self)
        for item in self.buttons.values():
            item.setCheckable(True)
            item.setIconSize(QSize(19, 19))
            self._group.addButton(item)
        self.buttons["today"].setChecked(True)
        for name in OPTIONAL:
            self.buttons[name].hide()
        logo, book = QLabel(), Elided("caption")
        logo.setPixmap(theme.icon("bondoffice").pixmap(26, 26))
        book.setText(caption)
        brand = row(logo, label("BondOffice", "heading"), None, margins=(9, 4, 0, 12))
        self.setLayout(column(brand, *self.buttons.values(), None, book, spacing=2, margins=10))


def waiting_page() -> QWidget:
    page = column(label(_("Today"), "title"), label(_("Opening the book…"), "muted"), None, margins=MARGINS)
    return holding(row(Sidebar(), (page, 1), spacing=0))
