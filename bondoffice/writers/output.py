"""Save any report in the format that the file's name asks for."""

from pathlib import Path

from bondoffice.core.common.problems import InputError
from bondoffice.files import replacing
from bondoffice.i18n import _
from bondoffice.reports.model import Report


def save(target: Path, *reports: Report) -> None:
    """Several reports become sheets of one workbook, or follow each other in a PDF or CSV."""
    suffix = target.suffix.lower()
    if suffix == ".xlsx":
        from bondoffice.writers.excel import write
    elif suffix == ".pdf":
        from bondoffice.writers.paper import write
    elif suffix == ".csv":
        from bondoffice.writers.csv_file import write
    elif suffix == ".ics":
        from bondoffice.writers.ical import write
    else:
        raise InputError(_("End the file's name with .xlsx, .pdf or .csv.")).within(target)
    with replacing(target) as scratch:
        write(reports, scratch)
