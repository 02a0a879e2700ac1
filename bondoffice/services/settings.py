"""The book's settings: our details, bank files and postings, and tax."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from bondoffice.core.common.decoding import decode, differences, encode
from bondoffice.core.common.problems import Problem, refuse_errors
from bondoffice.core.parties.banking import Banking, check_banking
from bondoffice.core.parties.own_details import Profile, check_profile
from bondoffice.core.tax.rates import TaxTable, check_tax_table
from bondoffice.i18n import N_
from bondoffice.readers.shipped import shipped_tax_table
from bondoffice.services.desk import Desk
from bondoffice.store import banks

Settings = TypeVar("Settings", Profile, Banking, TaxTable)

_KINDS: dict[type, tuple[str, str, Callable[[], Any], Callable[[Any], Iterable[Problem]]]] = {
    Profile: ("profile", N_("Changed our details"), Profile, check_profile),
    Banking: ("banking", N_("Changed the bank and posting settings"), Banking, check_banking),
    TaxTable: ("tax", N_("Changed the tax settings"), shipped_tax_table, check_tax_table),
}
_BEAR_ON_HOLDS = ("currency_code", ".bic", ".bank", ".corr_account")


def settings(desk: Desk, kind: type[Settings]) -> Settings:
    key, _message, default, _check = _KINDS[kind]

    def load() -> Any:
        stored = desk.setting(key)
        if stored is None:
            return default()
        if key == "tax" and "codes" not in stored:  # saved before there were any
            stored |= {"codes": shipped_tax_table().codes}
        return decode(kind, stored)

    result: Settings = desk.memo(key, load)
    return result


def put_settings(desk: Desk, value: Profile | Banking | TaxTable) -> None:
    """For use inside an action. Defaults are written too, so a later release's new ones change nothing here."""
    desk.book.put_setting(_KINDS[type(value)][0], encode(value, defaults=True))


def save_settings(desk: Desk, value: Settings) -> None:
    _key, message, _default, check = _KINDS[type(value)]
    refuse_errors(check(value))
    if changes := differences(settings(desk, type(value)), value):
        with desk.action(message) as action:
            action.changes = changes
            put_settings(desk, value)
            if any(change.what.endswith(_BEAR_ON_HOLDS) for change in changes):
                banks.touch_all_unsent(desk.book)


def remember(desk: Desk, key: str, value: object) -> None:
    """Keep a convenience, such as a column mapping. It changes no figure, so it makes no history entry."""
    if not desk.book.read_only:
        with desk.book.transaction():
            desk.book.put_setting(key, value)
