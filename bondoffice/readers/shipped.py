"""The reference data that comes with the program."""

import csv
from datetime import date
from functools import cache
from typing import cast

from bondoffice.core.common.decoding import decode
from bondoffice.core.market.reference import Reference
from bondoffice.core.market.series import Series
from bondoffice.core.market.workdays import DayKind, WorkCalendar
from bondoffice.core.tax.rates import TaxCode, TaxRate, TaxTable
from bondoffice.paths import DATA


def _rows(name: str) -> list[list[str]]:
    with (DATA / name).open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))[1:]


@cache
def shipped_reference() -> Reference:
    days = {date.fromisoformat(day): cast(DayKind, kind) for day, kind in _rows("calendar.csv")}
    open_days = frozenset(date.fromisoformat(day) for (day,) in _rows("depository_open_days.csv"))
    series = {}
    for name, known_through in _rows("series_known_through.csv"):
        _header, *lines = (DATA / "series" / f"{name}.csv").read_text("utf-8").split()
        series[name] = Series(name, "\n".join(lines), date.fromisoformat(known_through))
    return Reference(WorkCalendar(days, frozenset(day.year for day in days), open_days), series)


@cache
def shipped_tax_table() -> TaxTable:
    names = ("status", "bonds", "since", "rate", "threshold", "upper_rate")
    rows = [dict(zip(names, row, strict=True), unconfirmed=bool(doubt)) for *row, doubt in _rows("tax_rates.csv")]
    keys = ("since", "group", "band_rate", "kbk", "income_code")
    codes = (decode(TaxCode, dict(zip(keys, row, strict=True))) for row in _rows("tax_codes.csv"))
    return TaxTable(tuple(decode(TaxRate, row) for row in rows), codes=tuple(codes))
