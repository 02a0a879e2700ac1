"""How much a file may hold. Each limit is far above real use and protects memory from a broken file."""

from bondoffice.core.common import wording
from bondoffice.core.common.problems import InputError
from bondoffice.i18n import _

MEGABYTE = 1024 * 1024
MAX_FILE_BYTES = 800 * MEGABYTE
MAX_UNPACKED_BYTES = 2000 * MEGABYTE
MAX_PACKING_RATIO = 200  # real workbooks pack 5 to 40 times
MAX_ROWS = 1_200_000  # a register of this many still fits in 2 GB
MAX_HTML_TAGS = 4_000_000  # HTML is parsed whole, at some hundreds of bytes a tag
MAX_COLUMNS = 512
MAX_CELLS = 60_000_000
# A sheet is held as a rectangle. One larger than this must have a value in at least every 20th cell.
MAX_SPARSE_CELLS = 5_000_000
MAX_SPARSENESS = 20


def check_size(rows: int, columns: int, filled: int | None = None) -> None:
    if rows > MAX_ROWS:
        raise InputError(_("The table has more than {limit} rows. Split it.", limit=wording.count(MAX_ROWS)))
    area = rows * columns
    sparse = filled is not None and area > max(MAX_SPARSE_CELLS, filled * MAX_SPARSENESS)
    if columns > MAX_COLUMNS or area > MAX_CELLS or sparse:
        raise InputError(
            _(
                "The sheet reaches row {rows} and column {columns}, which is too large. "
                "Delete stray cells far from the table, or copy the table to a new workbook.",
                rows=wording.count(rows),
                columns=wording.count(columns),
            )
        )


def damaged() -> InputError:
    return InputError(_("The file is damaged or cut short. Open it in Excel and save it again, or ask for a new copy."))


def not_a_table() -> InputError:
    return InputError(_("This file is not a table. Save the list as an Excel workbook or as CSV."))


def locked() -> InputError:
    return InputError(_("The workbook is protected by a password. Save a copy without one."))
