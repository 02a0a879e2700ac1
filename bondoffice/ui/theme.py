"""Colours, icons and the style sheet, light and dark."""

from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from bondoffice.paths import RESOURCES
from bondoffice.writers.fonts import font

# name: (light, dark)
_COLOURS = {
    "window": ("#f4f6f9", "#15181e"),
    "surface": ("#ffffff", "#1e222a"),
    "hover": ("#eef1f6", "#282d37"),
    "line": ("#e4e8ee", "#2d333e"),
    "border": ("#cdd3dc", "#414957"),
    "text": ("#1b212b", "#e6e9ef"),
    "muted": ("#5c6675", "#a0a9b8"),
    "faint": ("#8f98a6", "#717b8b"),
    "accent": ("#2457c5", "#3a6be0"),
    "accent_hover": ("#1c47a6", "#4a7af0"),
    "on_accent": ("#ffffff", "#ffffff"),
    "link": ("#2457c5", "#8db1ff"),
    "selection": ("#e5edfc", "#26344f"),
    "plain": ("#515b6a", "#b3bbc8"),
    "plain_back": ("#eceff4", "#2d333e"),
    "good": ("#17693f", "#7fd6a4"),
    "good_back": ("#e0f3e8", "#1c3529"),
    "info": ("#2050b5", "#9dbcff"),
    "info_back": ("#e5edfc", "#222f48"),
    "warn": ("#825300", "#f0c36b"),
    "warn_back": ("#fcf0d6", "#3b311b"),
    "bad": ("#b3261e", "#ff9d94"),
    "bad_back": ("#fce7e5", "#432423"),
}
_ROLES = {
    "window": (QPalette.ColorRole.Window, QPalette.ColorRole.AlternateBase),
    "surface": (QPalette.ColorRole.Base, QPalette.ColorRole.Button, QPalette.ColorRole.ToolTipBase),
    "text": (QPalette.ColorRole.WindowText, QPalette.ColorRole.Text, QPalette.ColorRole.ButtonText),
    "faint": (QPalette.ColorRole.PlaceholderText,),
    "accent": (QPalette.ColorRole.Highlight,),
    "link": (QPalette.ColorRole.Link,),
}

_dark = False


def colour(name: str) -> QColor:
    return QColor(_COLOURS[name][_dark])


def icon(name: str) -> QIcon:
    return QIcon(str(RESOURCES / "icons" / f"{name}.svg"))


def apply(choice: str = "system") -> None:
    """`choice` is "light", "dark" or "system"."""
    global _dark
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    _dark = choice == "dark" or (choice == "system" and system_dark)
    values = {name: pair[_dark] for name, pair in _COLOURS.items()}
    template = Template((RESOURCES / "style.qss").read_text(encoding="utf-8"))
    sheet = template.substitute(values, icons=(RESOURCES / "icons").as_posix())
    if sheet == application.styleSheet():
        return
    if not application.styleSheet():
        application.setStyle("Fusion")
    palette = QPalette(colour("surface"), colour("window"))
    for name, roles in _ROLES.items():
        for role in roles:
            palette.setColor(role, colour(name))
    palette.setColor(QPalette.ColorRole.HighlightedText, QColor("white"))
    application.setPalette(palette)
    application.setFont(font(13))
    application.setStyleSheet(sheet)
