"""A payment's steps across the top of its page."""

from typing import Any

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QFont, QPainter
from PySide6.QtWidgets import QWidget

from bondoffice.core.ledger.runs import Step
from bondoffice.i18n import _
from bondoffice.reports.runs import STEPS
from bondoffice.ui import theme
from bondoffice.ui.widgets.table_view import draw_text
from bondoffice.writers.fonts import font

_DOT = 20


class Stepper(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.step: Step = "draft"
        self.setFixedHeight(26)
        self.setAccessibleName(_("Step"))

    def show_step(self, step: Step) -> None:
        self.step = step
        self.setAccessibleDescription(_(STEPS[step][0]))
        self.update()

    def paintEvent(self, event: Any) -> None:
        reached = list(STEPS).index(self.step)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(font(13, QFont.Weight.Medium))
            titles = [_(title) for title, _tone in STEPS.values()]
            widths = [painter.fontMetrics().horizontalAdvance(title) + _DOT + 8 for title in titles]
            gap, left = (self.width() - sum(widths)) // (len(titles) - 1), 0
            for place, (title, width) in enumerate(zip(titles, widths, strict=True)):
                dot = QRect(left, 3, _DOT, _DOT)
                done = place < reached or self.step == "paid"
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(theme.colour("accent" if place <= reached else "line"))
                painter.drawEllipse(QRectF(dot))
                if done:
                    theme.icon("tick").paint(painter, dot.adjusted(3, 3, -3, -3))
                else:
                    ink = "on_accent" if place == reached else "muted"
                    draw_text(painter, dot, str(place + 1), ink, Qt.AlignmentFlag.AlignCenter)
                draw_text(
                    painter, QRect(left + _DOT + 7, 3, width, _DOT), title, "text" if place <= reached else "muted"
                )
                painter.fillRect(
                    left + width + 10, 12, gap - 20, 2, theme.colour("accent" if place < reached else "line")
                )
                left += width + gap
