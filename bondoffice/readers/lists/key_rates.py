"""The Bank of Russia's table of the key rate."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from bondoffice.core.common import wording
from bondoffice.core.common.problems import Problem
from bondoffice.i18n import N_, _
from bondoffice.readers.lists.model import ListField, ListKind
from bondoffice.readers.lists.moments import DATE
from bondoffice.readers.lists.numbers import RATE


def _check(rates: Sequence[tuple[date, Decimal]], rows: Sequence[int]) -> Iterator[Problem]:
    seen: dict[date, tuple[Decimal, int]] = {}
    for (day, rate), row in zip(rates, rows, strict=True):
        earlier, first = seen.setdefault(day, (rate, row))
        if earlier != rate:
            message = _("Row {row} gives another rate for {day}. Keep one of them.", row=first, day=wording.day(day))
            yield Problem(message, "rate", row=row)
        if not 0 < rate <= 100:
            message = _("{rate} cannot be a key rate. Write it in per cent, such as 14.25.", rate=wording.percent(rate))
            yield Problem(message, "rate", row=row)


KEY_RATES: ListKind[tuple[date, Decimal]] = ListKind(
    "key-rates",
    N_("Key rate"),
    (
        ListField(
            "date", N_("Date"), DATE, ("дата", "date", "effective", "=dt", "=день", "действует с"), required=True
        ),
        ListField("rate", N_("Rate"), RATE, ("ставк*", "rate", "=keyrate", "~значение", "~value"), required=True),
    ),
    build=lambda day, rate: (day, rate),
    check=_check,
    headless=True,
)
