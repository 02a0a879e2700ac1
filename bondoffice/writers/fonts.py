"""The shipped typeface: its digits share one width, and it has Cyrillic and the rouble sign on every system."""

from functools import cache

from PySide6.QtGui import QFont, QFontDatabase

from bondoffice.paths import RESOURCES


@cache
def _family() -> str:
    for path in sorted((RESOURCES / "fonts").glob("*.ttf")):
        QFontDatabase.addApplicationFont(str(path))
    return "Roboto"


def font(pixels: int, weight: QFont.Weight = QFont.Weight.Normal) -> QFont:
    result = QFont(_family())
    result.setPixelSize(pixels)
    result.setWeight(weight)
    result.setFeature(QFont.Tag("liga"), 0)  # a ligature would not be found by a search of the PDF
    return result
