"""The book's settings: our details, bank files and postings, and tax."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, TypeVar

from bondoffice.core.common.decoding import differences, encode, recall
from bondoffice.core.common.problems import Problem, refuse_errors
from bondoffice.core.parties.banking import Banking, check_banking
from bondoffice.core.parties.own_details import BankAccount, Profile, check_profile
from bondoffice.core.tax.rates import TaxTable, check_tax_table
from bondoffice.i18n import N_
from bondoffice.readers.shipped import shipped_tax_table
from bondoffice.services.book.banks import filled
from bondoffice.services.book.desk import Desk, changes_book
from bondoffice.services.book.edits import with_edits
from bondoffice.store.holders import holders
from bondoffice.store.ledger import ledger, taxpayers
from bondoffice.store.reference import banks

Settings = TypeVar("Settings", Profile, Banking, TaxTable)

_KINDS: dict[type, tuple[str, str, Callable[[], Any], Callable[[Any], Iterable[Problem]]]] = {
    Profile: ("profile", N_("Changed our details"), Profile, check_profile),
    Banking: ("banking", N_("Changed the bank and posting settings"), Banking, check_banking),
    TaxTable: ("tax", N_("Changed the tax settings"), shipped_tax_table, check_tax_table),
}


def _with_own_banks(desk: Desk, value: object) -> Any:
    """With the blanks that a БИК fills in for our accounts and the treasury's, which no register holds."""
    if isinstance(value, Banking):
        return replace(value, treasury=filled(desk, value.treasury))
    if isinstance(value, Profile):
        ours = (filled(desk, value.payer(account)) for account in value.accounts)
        return replace(value, accounts=tuple(BankAccount(p.account, p.bic, p.bank, p.corr_account) for p in ours))
    return value


def _with_counterparties_banks(desk: Desk, profile: Profile) -> Any:
    """A given name gets its town in the order, or an approved register would seem to have another payee."""
    parties = []
    for party in profile.counterparties:
        payee = filled(desk, party.payee)
        parties.append(replace(party, payee=payee._replace(bank=party.payee.bank or payee.bank)))
    return replace(profile, counterparties=tuple(parties))


def settings(desk: Desk, kind: type[Settings]) -> Settings:
    key, _message, default, _check = _KINDS[kind]

    def load() -> Any:
        if key == "tax":
            return desk.tax_table
        stored = desk.setting(key)
        if stored is None:
            return default()
        return _with_own_banks(desk, recall(kind, stored))

    result: Settings = desk.memo(key, load)
    return result


def put_settings(desk: Desk, value: Profile | Banking | TaxTable) -> None:
    """For use inside an action. Defaults are written too, so a later release's new ones change nothing here."""
    desk.book.put_setting(_KINDS[type(value)][0], encode(value, defaults=True))
    if isinstance(value, TaxTable):
        taxpayers.note_for_recount(desk.book)


def _end_redirections(desk: Desk, old: Profile, new: Profile) -> None:
    """An account that is entered here is the latest word, whatever was once put in its place on a payment."""
    had = {party.payee.account for party in old.counterparties}
    entered = {party.payee.account: party.payee for party in new.counterparties if party.payee.account not in had}
    for holder_id, account in ledger.new_accounts(desk.book, None) if entered else ():
        if account in entered:
            refs = (ref for ref, line in holders.details_of(desk.book, holder_id).items() if line.account == account)
            ledger.change_accounts(desk.book, dict.fromkeys(refs, entered[account]), None)


@changes_book
def save_settings(desk: Desk, value: Settings, was: Settings | None = None) -> None:
    """`was` is what the form showed."""
    value = with_edits(settings(desk, type(value)), was, value)
    _key, message, _default, check = _KINDS[type(value)]
    value = _with_own_banks(desk, value)
    if isinstance(value, Profile):
        value = _with_counterparties_banks(desk, value)
    refuse_errors(check(value))
    if changes := differences(settings(desk, type(value)), value):
        with desk.action(message) as action:
            action.changes = changes
            if isinstance(value, Profile):
                _end_redirections(desk, settings(desk, Profile), value)
            put_settings(desk, value)
            if any(change.what == "currency_code" for change in changes):
                banks.touch_all_unsent(desk.book)


def remember(desk: Desk, key: str, value: object) -> None:
    """Keep a convenience, such as a column mapping. It changes no figure, so it makes no history entry."""
    if not desk.book.read_only:
        with desk.changing():
            desk.book.put_setting(key, value)
