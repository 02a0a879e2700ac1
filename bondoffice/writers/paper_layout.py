"""Fits a report to A4: orientation, type size, column widths and page breaks. The unit is a tenth of a point."""

import re
from collections.abc import Iterator, Sequence
from operator import sub
from typing import Literal, NamedTuple

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF

from bondoffice.i18n import in_language
from bondoffice.progress import tracked
from bondoffice.reports.common.model import Heading, Report
from bondoffice.writers.fonts import font

Style = Literal["title", "heading", "fact", "text", "small", "cell", "strong"]

PAD = 34
FOOTER = 220
WRAP = Qt.TextFlag.TextWordWrap.value | Qt.TextFlag.TextDontClip.value

_PORTRAIT, _LANDSCAPE = (5244, 7795), (7710, 5329)
_KEPT_TOGETHER = re.compile(r"(,|^\w) ")  # a unit, and a one-letter preposition
_GAP = 110
_LONGEST_WORD = 32
_BOX = 690  # six weeks of these fill a page
_SPILL = 4  # so few rows on a last page are squeezed on to the one before


class Band(NamedTuple):
    """A strip across the page. A body row holds its index, so a long report is not formatted twice over in memory."""

    style: Style
    height: float
    content: int | Sequence[str] = ()


def _breakable(text: str) -> str:
    """Give a word too long for any column somewhere to wrap."""
    if len(text) <= _LONGEST_WORD:
        return text
    step = _LONGEST_WORD
    return " ".join("\u200b".join(word[at : at + step] for at in range(0, len(word), step)) for word in text.split(" "))


class Layout:
    def __init__(self, report: Report) -> None:
        self.report = report
        with in_language(report.language):
            self._arrange(report)

    def _arrange(self, report: Report) -> None:
        self.shown = report.shown("paper")
        totals = report.totals("paper")
        self._totals = [column.text(cell) for (_index, column), cell in zip(self.shown, totals, strict=False)]
        self._samples = [[_breakable(text) for text in report.sample(index)] for index, _column in self.shown]
        self._titles = [_KEPT_TOGETHER.sub("\\1\u00a0", column.title) for _index, column in self.shown]
        # Text set right after a number needs more than the padding to stand apart from it.
        after_number = [False, *(column.numeric for _index, column in self.shown)]
        self.indents = [PAD * (after_number[n] and not column.numeric) for n, (_index, column) in enumerate(self.shown)]
        self._fit()
        labels = (
            self._metrics["fact"].horizontalAdvance(label)
            for label, _value in report.facts
            if not isinstance(label, Heading)
        )
        self.label_width = max(labels, default=0) + 4 * PAD
        self.leading = PAD * 1.4
        self.pages = self._paginate()
        if len(self.pages) == 2 and sum(isinstance(band.content, int) for band in self.pages[1]) <= _SPILL:
            self._squeeze()

    def _squeeze(self) -> None:
        usual, self.leading = self.leading, PAD * 0.6
        if len(pages := self._paginate()) == 1:
            self.pages = pages
        else:
            self.leading = usual

    def texts(self, band: Band) -> Sequence[str]:
        return self._row(band.content) if isinstance(band.content, int) else band.content

    def _row(self, number: int) -> list[str]:
        row = self.report.rows[number]
        return [_breakable(column.text(row[index])) for index, column in self.shown]

    def _fit(self) -> None:
        if self.report.grid:
            self._measure(65)
            self.landscape, (self.width, self.height) = True, _LANDSCAPE
            self.widths = [self.width / len(self.shown)] * len(self.shown)
            return
        least, wanted = self._measure(80)
        prose = len(self.shown) <= 3
        self.landscape = sum(wanted) > _PORTRAIT[0] * 1.1 and not (prose and sum(least) < _PORTRAIT[0])
        self.width, self.height = _LANDSCAPE if self.landscape else _PORTRAIT
        for size in range(85, 39, -5):
            least, wanted = self._measure(size)
            if sum(least) + (min(sum(wanted) - sum(least), 900) if size > 65 else 0) <= self.width:
                break
        if sum(wanted) <= self.width or sum(least) >= self.width:
            base = wanted if sum(wanted) <= self.width else least
            self.widths = [width * self.width / sum(base) for width in base]
        else:
            part = (self.width - sum(least)) / (sum(wanted) - sum(least))
            self.widths = [low + (high - low) * part for low, high in zip(least, wanted, strict=True)]

    def _measure(self, size: int) -> tuple[list[float], list[float]]:
        """Each column's width with its text wrapped as far as it goes, and not wrapped at all."""
        bold = QFont.Weight.Bold
        self.fonts: dict[Style, QFont] = {
            "title": font(150, bold),
            "heading": font(100, bold),
            "fact": font(90),
            "text": font(95),
            "small": font(70),
            "cell": font(size),
            "strong": font(size, bold),
        }
        self._metrics = {style: QFontMetricsF(value) for style, value in self.fonts.items()}
        plain, strong = self._metrics["cell"].horizontalAdvance, self._metrics["strong"].horizontalAdvance
        least, wanted = [], []
        for place, ((_index, column), texts) in enumerate(zip(self.shown, self._samples, strict=True)):
            fixed = max(map(strong, [*self._titles[place].split(" "), *self._totals[place : place + 1]]))
            words = {word for text in texts for word in text.replace("\u200b", " ").replace("\n", " ").split(" ")}
            padding = 2 * PAD + 6 + self.indents[place]
            least.append(max([fixed, *map(plain, words if column.kind == "text" else texts)]) + padding)
            wanted.append(max([least[-1], *(min(plain(text), 4000) + padding for text in texts)]))
        return least, wanted

    def _tall(self, style: Style, text: str, width: float) -> float:
        metrics = self._metrics[style]
        if "\n" not in text and metrics.horizontalAdvance(text) <= width:
            return metrics.height()
        return metrics.boundingRect(QRectF(0, 0, width, 1e6), WRAP, text).height()

    def _cells(self, style: Style, texts: Sequence[str], content: int | Sequence[str]) -> Band:
        cells = zip(texts, map(sub, self.widths, self.indents), strict=True)
        heights = [self._tall(style, text, width - 2 * PAD) for text, width in cells if " " in text or len(text) > 24]
        least = _BOX if self.report.grid and style == "cell" else self._metrics[style].height()
        return Band(style, max([least, *heights]) + self.leading, content)

    def _prose(self, style: Style, text: str, after: float) -> Band:
        return Band(style, self._tall(style, text, self.width) + after, (text,))

    def _opening(self) -> Iterator[Band]:
        yield self._prose("title", self.report.title, _GAP * 0.7)
        for label, value in self.report.facts:
            if isinstance(label, Heading):
                yield from (Band("text", _GAP * 0.7), self._prose("heading", label, 30))
            else:
                yield Band("fact", self._tall("fact", value, self.width - self.label_width) + 22, (label, value))
        yield Band("text", _GAP)
        if self.report.preamble:
            yield self._prose("text", _breakable(self.report.preamble), _GAP)

    def _closing(self) -> Iterator[Band]:
        if self._totals:
            yield self._cells("strong", self._totals, self._totals)
        yield Band("text", _GAP)
        for paragraph in self.report.closing_lines():
            for line in paragraph.split("\n"):
                yield self._prose("text", _breakable(line), 40)
        for line in self.report.signature_lines():
            yield Band("text", _GAP * 1.6)
            yield self._prose("text", line, 0)

    def _paginate(self) -> list[list[Band]]:
        titles = self._titles
        header = [self._cells("strong", titles, titles)] if titles else []
        closing, room = list(self._closing()), self.height - FOOTER
        # Totals and signatures never stand alone on a page: the last row goes with them.
        tail = sum(band.height for band in closing)
        pages = [[*self._opening(), *header]]
        used = sum(band.height for band in pages[0])

        def place(band: Band, reserve: float, repeat: list[Band]) -> None:
            nonlocal used
            if used + band.height + reserve > room:
                pages.append(list(repeat))
                used = sum(item.height for item in repeat)
            pages[-1].append(band)
            used += band.height

        count = len(self.report.rows)
        for number in tracked(range(count), count):
            reserve = tail if number == count - 1 and tail < room / 2 else 0
            style: Style = "strong" if isinstance(self.report.rows[number][0], Heading) else "cell"
            place(self._cells(style, self._row(number), number), reserve, header)
        for band in closing:
            place(band, 0, header if band.style == "strong" else [])
        return pages
