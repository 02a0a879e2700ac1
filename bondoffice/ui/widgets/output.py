"""Printing and saving reports from the window."""

from PySide6.QtWidgets import QWidget

from bondoffice.i18n import _
from bondoffice.reports.common.model import Report
from bondoffice.ui.widgets.messages import ask_save, toast
from bondoffice.ui.widgets.runner import run
from bondoffice.writers.output import save


def export(parent: QWidget, suffix: str, *reports: Report, name: str = "") -> None:
    path = ask_save(parent, _("Save as"), name or f"{reports[0].title} {reports[0].subject}", suffix)
    if path:
        run(parent, _("Saving {name}…", name=path.name), lambda: save(path, *reports, for_excel=True))
        toast(parent, _("Saved {name}", name=path.name))


def preview(parent: QWidget, *reports: Report, name: str = "") -> None:
    from bondoffice.ui.widgets.preview import PreviewDialog

    dialog = PreviewDialog(parent, reports, lambda owner: export(owner, ".pdf", *reports, name=name))
    dialog.exec()
    dialog.deleteLater()
