"""A bar chart of a few labelled amounts."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QWidget

from bondoffice.i18n import _, localise_digits
from bondoffice.ui import theme
from bondoffice.ui.widgets.table_view import draw_text
from bondoffice.writers.fonts import font

_TEXT, _GUTTER = 18, 64


class Bar(NamedTuple):
    label: str
    value: Decimal | int
    text: str
    colour: str = "accent"


def compact(amount: Decimal | int) -> str:
    for size, word in ((10**9, _("bn")), (10**6, _("m")), (10**3, _("k"))):
        if amount >= size:
            return f"{localise_digits(f'{Decimal(amount) / size:,.1f}')} {word}"
    return f"{amount:.0f}"


class BarChart(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.bars: Sequence[Bar] = ()
        self._limit: Bar | None = None
        self.setAccessibleName(name)
        self.setMinimumHeight(110)

    def show_bars(self, bars: Sequence[Bar], limit: Bar | None = None) -> None:
        """`limit` is drawn as a line across the bars."""
        self.bars, self._limit = bars, limit
        self.setAccessibleDescription("; ".join(f"{bar.label}: {bar.text}" for bar in bars))
        self.update()

    def paintEvent(self, event: Any) -> None:
        if not self.bars:
            return
        peak = max(float(max(bar.value for bar in (*self.bars, self._limit) if bar)), 1)
        gutter = _GUTTER if self._limit else 0
        base, slot = self.height() - _TEXT - 2, (self.width() - gutter) // len(self.bars)
        centre = Qt.AlignmentFlag.AlignCenter
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(font(11))
            painter.fillRect(0, base, self.width(), 1, theme.colour("border"))
            if self._limit:
                level = base - round((base - _TEXT) * float(self._limit.value) / peak)
                painter.fillRect(0, level, self.width(), 1, theme.colour("warn"))
                draw_text(painter, QRect(0, level - _TEXT, gutter, _TEXT), self._limit.text, "warn")
            painter.translate(gutter, 0)
            for place, bar in enumerate(self.bars):
                height = max(2, round((base - _TEXT) * float(bar.value) / peak)) if bar.value > 0 else 0
                width = min(44, slot * 0.6)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(theme.colour(bar.colour))
                painter.drawRoundedRect(QRectF(place * slot + (slot - width) / 2, base - height, width, height), 2, 2)
                draw_text(painter, QRect(place * slot, base - height - _TEXT, slot, _TEXT), bar.text, "text", centre)
                draw_text(painter, QRect(place * slot, base + 2, slot, _TEXT), bar.label, "muted", centre)
