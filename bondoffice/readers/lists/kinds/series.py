"""A table of dates and values: the key rate, RUONIA, an exchange rate or any other series."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import partial

from bondoffice.core.common import wording
from bondoffice.core.common.problems import Problem
from bondoffice.core.market.series import KEY_RATE, kind_of, value_fault
from bondoffice.i18n import N_, _
from bondoffice.readers.lists.model import ListField, ListKind
from bondoffice.readers.lists.values.moments import DATE
from bondoffice.readers.lists.values.numbers import FIGURE, QUANTITY, RATE

_DATES = (
    "=дата ставки",
    "дата",
    "date",
    "effective",
    "=dt",
    "=d0",
    "=data",
    "=день",
    "=месяц",
    "=month",
    "действует с",
)
_RATES = ("ставк*", "rate")
_EXCHANGE = ("курс*", "=curs", "=vcurs", "rate")
_HEADINGS = {
    KEY_RATE: (*_RATES, "=keyrate"),
    "ruonia": (*_RATES, "=ruo", "=ruonia"),
    "ruonia-index": ("индекс*", "index"),
    "ruonia-1m": ("1 месяц", "1m", "1 month"),
    "ruonia-6m": ("6 месяцев", "6m", "6 months"),
    "ofz-curve-5y": ("=5", "5 лет", "5y"),
    "ofz-curve-7y": ("=7", "7 лет", "7y"),
    "cpi-yoy": ("инфляц*", "inflation", "ипц", "cpi"),
}
_UNITS = ListField("units", N_("Units"), QUANTITY, ("единиц", "номинал", "nominal", "units", "=vnom"), default=1)


def _check(name: str, values: Sequence[tuple[date, Decimal]], rows: Sequence[int]) -> Iterator[Problem]:
    seen: dict[date, tuple[Decimal, int]] = {}
    for (day, value), row in zip(values, rows, strict=True):
        earlier, first = seen.setdefault(day, (value, row))
        if earlier != value:
            message = _("Row {row} gives another rate for {day}. Keep one of them.", row=first, day=wording.day(day))
            yield Problem(message, "rate", row=row)
        if fault := value_fault(name, day, value):
            yield Problem(fault, "rate", row=row)


def _for_one_unit(day: date, value: Decimal, units: int = 1) -> tuple[date, Decimal]:
    return day, value / units if units > 1 else value


def series_table(name: str) -> ListKind[tuple[date, Decimal]]:
    kind = kind_of(name)
    exchange = kind.cadence == "exchange-rate"
    headings = _HEADINGS.get(name) or (_EXCHANGE if exchange else (*_RATES, *_EXCHANGE))
    value = ListField(
        "rate", N_("Value"), RATE if kind.in_per_cent else FIGURE, (*headings, "~значение", "~value"), required=True
    )
    return ListKind(
        "key-rates" if name == KEY_RATE else f"series:{name}",
        kind.title or name,
        (ListField("date", N_("Date"), DATE, _DATES, required=True), value, *([_UNITS] if exchange else [])),
        build=_for_one_unit,
        check=partial(_check, name),
        headless=True,
        harmless=("published", "публикаци*", "dateupdate", "объем*", "=vol", "=cdx", "=валюта"),
        use="series",
    )
