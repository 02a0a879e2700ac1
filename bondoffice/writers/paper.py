"""Reports on A4 pages, for a printer, the preview and PDF alike."""

import errno
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path

from PySide6.QtCore import QFile, QLineF, QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QGuiApplication, QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter, QPen

from bondoffice.i18n import _, in_language
from bondoffice.progress import tracked
from bondoffice.reports.common.model import Report
from bondoffice.writers.paper_layout import FOOTER, PAD, WRAP, Band, Layout

_LEFT = Qt.AlignmentFlag.AlignLeft.value
_RIGHT = Qt.AlignmentFlag.AlignRight.value
_INK, _FAINT, _RULE, _SHADE = QColor("#15191f"), QColor("#5b6470"), QColor("#b9c0ca"), QColor("#e8edf5")

_application: list[QGuiApplication] = []


def write(reports: Sequence[Report], path: Path) -> None:
    if QGuiApplication.instance() is None:
        _application.append(QGuiApplication(["bondoffice", "-platform", "offscreen"]))
    file = QFile(str(path))
    if not file.open(QFile.OpenModeFlag.WriteOnly):
        raise OSError(errno.EACCES, file.errorString())
    try:
        writer = QPdfWriter(file)
        writer.setTitle(reports[0].title)
        writer.setCreator("BondOffice")
        paint([Layout(report) for report in reports], writer)
        # Qt reports a failed write only on the file, and the next flush clears it.
        if file.error() != QFile.FileError.NoError or not file.flush():
            raise OSError(errno.ENOSPC, file.errorString())
    finally:
        file.close()


def page_layout(layout: Layout) -> QPageLayout:
    turn = QPageLayout.Orientation.Landscape if layout.landscape else QPageLayout.Orientation.Portrait
    return QPageLayout(QPageSize(QPageSize.PageSizeId.A4), turn, QMarginsF(15, 12, 10, 10), QPageLayout.Unit.Millimeter)


def paint(layouts: Sequence[Layout], device: QPagedPaintDevice, first: int = 1, last: int | None = None) -> None:
    """Paint pages `first` to `last`, counted across all the reports."""
    pages = [(layout, number) for layout in layouts for number in range(len(layout.pages))][first - 1 : last]
    painter = QPainter()
    try:
        for layout, number in tracked(pages, len(pages), step=1):
            wanted = page_layout(layout)
            if not painter.isActive():
                device.setPageLayout(wanted)
            elif wanted.orientation() != device.pageLayout().orientation():
                device.setPageOrientation(wanted.orientation())  # a printer at work takes no whole layout
            if painter.isActive():
                device.newPage()
            elif not painter.begin(device):
                raise OSError(errno.EIO, _("the printer or file is not available"))
            painter.resetTransform()
            scale = min(device.width() / layout.width, device.height() / layout.height)
            painter.scale(scale, scale)
            with in_language(layout.report.language):
                _page(painter, layout, number)
    finally:
        if painter.isActive():
            painter.end()


def _page(painter: QPainter, layout: Layout, number: int) -> None:
    top = 0.0
    for band in layout.pages[number]:
        _band(painter, layout, band, top)
        top += band.height
    footer = QRectF(0, layout.height - FOOTER * 0.6, layout.width, FOOTER * 0.6)
    painter.setFont(layout.fonts["small"])
    painter.setPen(_FAINT)
    caption = " · ".join(filter(None, (layout.report.title, layout.report.subject)))
    elided = painter.fontMetrics().elidedText(caption, Qt.TextElideMode.ElideRight, int(layout.width * 0.8))
    painter.drawText(footer, _LEFT, elided)
    painter.drawText(footer, _RIGHT, _("Page {page} of {pages}", page=number + 1, pages=len(layout.pages)))


def _band(painter: QPainter, layout: Layout, band: Band, top: float) -> None:
    painter.setFont(layout.fonts[band.style])
    area = QRectF(0, top, layout.width, band.height)
    if band.style == "strong":
        painter.fillRect(area, _SHADE)
    painter.setPen(_INK)
    if band.style in ("cell", "strong"):
        left = 0.0
        cells = zip(layout.texts(band), layout.widths, layout.indents, layout.shown, strict=True)
        for text, width, indent, (_index, column) in cells:
            if text:
                box = QRectF(left + PAD + indent, top + layout.leading / 2, width - 2 * PAD - indent + 2, band.height)
                painter.drawText(box, (_RIGHT if column.numeric else _LEFT) | WRAP, text)
            left += width
        painter.setPen(QPen(_RULE, 4))
        painter.drawLine(area.bottomLeft(), area.bottomRight())
        if layout.report.grid:
            for edge in (0, *accumulate(layout.widths)):
                painter.drawLine(QLineF(edge, top, edge, area.bottom()))
    elif band.style == "fact":
        label, value = layout.texts(band)
        painter.drawText(area.adjusted(layout.label_width, 0, 0, 0), _LEFT | WRAP, value)
        painter.setPen(_FAINT)
        painter.drawText(area, _LEFT, label)
    else:
        painter.drawText(area, _LEFT | WRAP, "".join(layout.texts(band)))
