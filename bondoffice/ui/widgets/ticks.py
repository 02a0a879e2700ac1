"""Points of any length, each with its own tick."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QWidget

from bondoffice.reports.common.model import Tone
from bondoffice.ui.widgets.basics import clear, column, holding, label, row


class TickList(QWidget):
    def __init__(self, points: Mapping[Any, str], tone: Tone = "plain") -> None:
        super().__init__()
        self._rows, self._tone = column(spacing=6), tone
        self.setLayout(self._rows)
        self.boxes: dict[Any, QCheckBox] = {}
        self.show_points(points)

    def show_points(self, points: Mapping[Any, str]) -> None:
        """A point that stays keeps its tick."""
        kept = self.ticked()
        clear(self._rows)
        self.boxes = {key: QCheckBox() for key in points}
        for key, box in self.boxes.items():
            box.setAccessibleName(points[key])
            box.setChecked(key in kept)
            line = row(box, (label(points[key], wrap=True), 1), margins=(10, 8, 10, 8))
            line.setAlignment(box, Qt.AlignmentFlag.AlignTop)
            frame = holding(line, "banner")
            frame.setProperty("tone", self._tone)
            self._rows.addWidget(frame)

    def ticked(self) -> list[Any]:
        return [key for key, box in self.boxes.items() if box.isChecked()]
