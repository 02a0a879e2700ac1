"""Until format 8 a book filled a holder's blank bank from its other records. What that gave is written down once.

The rules here are those of that time, and must not follow the live ones.
"""

from __future__ import annotations

import re
from collections import defaultdict
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sqlite_utils import Database

# Our own details outranked the last account entered by hand, and that outranked the lists.
_RECORDS = """
    WITH ours (item) AS (
        SELECT a.value FROM settings s, json_each(s.value, '$.accounts') a WHERE s.key = 'profile'
        UNION SELECT json_extract(c.value, '$.payee') FROM settings s, json_each(s.value, '$.counterparties') c
        WHERE s.key = 'profile')
    SELECT 1, json_extract(item, '$.bic'), json_extract(item, '$.bank'), json_extract(item, '$.corr_account') FROM ours
    UNION SELECT 2, bic, bank, corr_account FROM account_changes c JOIN payees p ON p.id = payee_id
        WHERE c.id IN (SELECT max(c.id) FROM account_changes c JOIN payees p ON p.id = payee_id GROUP BY bic)
    UNION SELECT 3, bic, bank, corr_account FROM holder_details
    ORDER BY 1
"""
_TOWN = re.compile(r"(.*\S)(?:\s*,\s*|\s+)((?:г\.\s*|г\s+|гор\.\s*|город\s+)[^\s,\"«»()/][^,\"«»()/]*)", re.IGNORECASE)
_REGIONS = {"0445": "г. Москва", "0440": "г. Санкт-Петербург"}
_LEGAL_FORM = re.compile(r"\b(?:[пзо]?ао|ооо|а?кб|нко|(?:публичное )?акционерное общество)\b")


def _split(bank: str) -> tuple[str, str]:
    match = _TOWN.fullmatch(bank)
    if match is None or re.search(r"\bв$", match[1], re.IGNORECASE):
        return bank, match[2] if match else ""
    return match[1].rstrip(", "), match[2]


def _name_and_town(names: list[str]) -> tuple[str, str]:
    usable = [_split(name) for name in sorted(names) if len(name) <= 160 and _fits_a_bank_file(name)]
    bare = (_LEGAL_FORM.sub(" ", name.casefold().replace("ё", "е")) for name, _town in usable)
    if len({frozenset(re.findall(r"\w+", name)) for name in bare}) != 1:
        return "", ""
    return max(usable, key=lambda pair: bool(pair[1]))


def _fits_a_bank_file(name: str) -> bool:
    return len(name.encode("cp1251", "ignore")) == len(name)


def _corr_account(bic: str, accounts: list[str]) -> str:
    keyed = {
        account
        for account in accounts
        if re.fullmatch("[0-9]{20}", account)
        and sum(int(digit) * (7, 1, 3)[place % 3] for place, digit in enumerate(f"0{bic[4:6]}{account}")) % 10 == 0
    }
    return keyed.pop() if len(keyed) == 1 else ""


def keep_banks(db: Database) -> None:
    db.execute(
        "CREATE TABLE kept_banks "
        "(bic TEXT PRIMARY KEY, name TEXT, town TEXT, corr_account TEXT, last_details INT) STRICT"
    )
    names: dict[str, dict[int, list[str]]] = defaultdict(dict)
    accounts: dict[str, dict[int, list[str]]] = defaultdict(dict)
    for rank, bic, name, account in db.execute(_RECORDS).fetchall():
        for found, value in ((names, name), (accounts, account)):
            if value and re.fullmatch("[0-9]{9}", bic or ""):
                found[bic].setdefault(rank, []).append(value)
    for bic in sorted({*names, *accounts}):
        name, town = _name_and_town(next(iter(names[bic].values()), []))
        account = _corr_account(bic, next(iter(accounts[bic].values()), []))
        db.execute(
            "INSERT INTO kept_banks SELECT ?, ?, ?, ?, coalesce(max(id), 0) FROM holder_details",
            [bic, name, town or _REGIONS.get(bic[:4], ""), account],
        )
