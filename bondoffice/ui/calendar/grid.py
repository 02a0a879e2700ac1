"""A month at a glance: days off shaded, each day's events and sums written in."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from typing import Any

from PySide6.QtCore import QRect, QRectF, Qt, Signal
from PySide6.QtGui import QFont, QPainter, QPen
from PySide6.QtWidgets import QWidget

from bondoffice.core.common import wording
from bondoffice.core.duties.duty import KINDS, Duty, DutyState
from bondoffice.core.market.workdays import WorkCalendar
from bondoffice.i18n import _
from bondoffice.reports.common.dates import weekday_name, weeks_of
from bondoffice.reports.common.model import Tone
from bondoffice.reports.duties.agenda import duty_tag
from bondoffice.ui import theme
from bondoffice.ui.widgets.table_view import draw_text
from bondoffice.writers.fonts import font

_HEAD, _DAY, _CHIP = 28, 25, 33
_STEPS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Up: -7, Qt.Key.Key_Down: 7}


class MonthGrid(QWidget):
    moved = Signal(object)  # a day
    opened = Signal(object)  # a duty

    def __init__(self, calendar: WorkCalendar, today: date) -> None:
        super().__init__()
        self._calendar, self._today, self._day = calendar, today, today
        self._duties: dict[date, list[Duty]] = {}
        self._state: Callable[[Duty], DutyState] = lambda _duty: "coming"
        self.setAccessibleName(_("Month"))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(560, 360)

    def show_month(
        self, day: date, duties: Sequence[Duty], calendar: WorkCalendar, today: date, state: Callable[[Duty], DutyState]
    ) -> None:
        self._day, self._calendar, self._today, self._state = day, calendar, today, state
        self._duties = defaultdict(list)
        for duty in sorted(duties, key=lambda duty: (state(duty) != "overdue", duty.kind != "payment")):
            self._duties[duty.date].append(duty)
        self.update()

    def cells(self) -> dict[date, QRect]:
        first, last = weeks_of(self._day)
        count = (last - first).days + 1
        xs = [self.width() * place // 7 for place in range(8)]
        ys = [_HEAD + (self.height() - _HEAD) * line // (count // 7) for line in range(count // 7 + 1)]
        return {
            first + timedelta(n): QRect(xs[n % 7], ys[n // 7], xs[n % 7 + 1] - xs[n % 7], ys[n // 7 + 1] - ys[n // 7])
            for n in range(count)
        }

    def chips(self, day: date, cell: QRect) -> list[tuple[Duty, QRect]]:
        duties = self._duties.get(day, [])[: max(1, (cell.height() - _DAY) // _CHIP)]
        top = cell.top() + _DAY
        return [(d, QRect(cell.left() + 4, top + n * _CHIP, cell.width() - 7, _CHIP - 2)) for n, d in enumerate(duties)]

    def paintEvent(self, event: Any) -> None:
        cells = self.cells()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(font(12))
            for weekday, cell in enumerate(list(cells.values())[:7]):
                draw_text(painter, QRect(cell.left() + 8, 0, cell.width() - 8, _HEAD), weekday_name(weekday), "muted")
            for day, cell in cells.items():
                self._paint_day(painter, day, cell)
            painter.setPen(QPen(theme.colour("link"), 2 if self.hasFocus() else 1))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRoundedRect(QRectF(cells[self._day]).adjusted(1.5, 1.5, -1.5, -0.5), 4, 4)

    def _paint_day(self, painter: QPainter, day: date, cell: QRect) -> None:
        off = not self._calendar.is_working(day)
        if off:
            painter.fillRect(cell, theme.colour("hover"))
        painter.fillRect(cell.left(), cell.top(), cell.width(), 1, theme.colour("line"))
        if day.weekday():
            painter.fillRect(cell.left(), cell.top(), 1, cell.height(), theme.colour("line"))
        number = QRect(cell.left() + 4, cell.top() + 3, 22, 20)
        ink = "faint" if day.month != self._day.month else "bad" if off else "text"
        if day == self._today:
            self._fill(painter, number, "link", 10)
            ink = "surface"
        painter.setFont(font(12, QFont.Weight.Medium))
        draw_text(painter, number, str(day.day), ink, Qt.AlignmentFlag.AlignCenter)
        chips = self.chips(day, cell)
        if hidden := len(self._duties.get(day, ())) - len(chips):
            area = QRect(number.right(), number.top(), cell.width() - 32, 20)
            draw_text(painter, area, f"+{hidden}", "link", Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        for duty, area in chips:
            head, tone = self._chip(duty)
            self._fill(painter, area, f"{tone}_back", 4)
            painter.setFont(font(11, QFont.Weight.Medium))
            draw_text(painter, area.adjusted(5, 1, -3, -15), head, tone)
            painter.setFont(font(11))
            # The series is at the end, and one issuer's issues differ in nothing else.
            whose = painter.fontMetrics().elidedText(duty.whose, Qt.TextElideMode.ElideMiddle, area.width() - 8)
            draw_text(painter, area.adjusted(5, 15, -3, -1), whose, tone)

    def _chip(self, duty: Duty) -> tuple[str, Tone]:
        state = self._state(duty)
        if state == "done":
            return duty_tag(duty, state) if duty.kind == "payment" else duty.short_title, "good"
        tone: Tone = "plain" if KINDS[duty.kind].passive else "info" if duty.kind == "payment" else "warn"
        if state == "overdue":
            tone = "bad"
        if duty.kind != "payment" or duty.amount is None:
            return duty.short_title, tone
        amount = wording.roubles(duty.amount)
        return f"≈ {amount}" if duty.payment and duty.payment.status == "estimate" else amount, tone

    @staticmethod
    def _fill(painter: QPainter, area: QRect, colour: str, radius: int) -> None:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.colour(colour))
        painter.drawRoundedRect(QRectF(area), radius, radius)

    def mousePressEvent(self, event: Any) -> None:
        for day, cell in self.cells().items():
            if cell.contains(event.position().toPoint()):
                # A neighbouring month's day would turn the page under a double click.
                if day.month == self._day.month:
                    self.moved.emit(day)
                return

    def mouseDoubleClickEvent(self, event: Any) -> None:
        for day, cell in self.cells().items():
            for duty, area in self.chips(day, cell):
                if area.contains(event.position().toPoint()):
                    self.opened.emit(duty)
                    return

    def keyPressEvent(self, event: Any) -> None:
        if event.key() in _STEPS:
            self.moved.emit(self._day + timedelta(_STEPS[event.key()]))
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self._duties.get(self._day):
            self.opened.emit(self._duties[self._day][0])
        else:
            super().keyPressEvent(event)
