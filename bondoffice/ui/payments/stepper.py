"""A payment's steps across the top of its page."""

from typing import Any

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QFont, QPainter
from PySide6.QtWidgets import QWidget

from bondoffice.core.ledger.standing import PaymentState, Standing
from bondoffice.i18n import _
from bondoffice.reports.common.states import WORDS
from bondoffice.ui import theme
from bondoffice.ui.widgets.table_view import draw_text
from bondoffice.writers.fonts import font

_DOT = 20
STEPS: tuple[PaymentState, ...] = ("to-approve", "to-send", "with-bank", "paid")


def _step_of(standing: Standing) -> PaymentState:
    summary = standing.record.summary
    if standing.state == "unclaimed" or (standing.is_paid and standing.state != "nothing"):
        return "paid"
    if summary.ready or (summary.unsent and not summary.with_bank):
        return "to-send"
    return "with-bank" if summary.with_bank and standing.record.registers else "to-approve"


class Stepper(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.step = STEPS[0]
        self.setFixedHeight(26)
        self.setAccessibleName(_("Step"))

    def show_standing(self, standing: Standing) -> None:
        self.step = step = _step_of(standing)
        self.setAccessibleDescription(_(WORDS[step].text))
        self.update()

    def paintEvent(self, event: Any) -> None:
        reached = STEPS.index(self.step)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(font(13, QFont.Weight.Medium))
            titles = [_(WORDS[step].text) for step in STEPS]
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
