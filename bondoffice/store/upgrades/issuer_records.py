"""Until format 8 an issuer was only a name and an ИНН in each issue's terms. The terms are left as they are.

The rules here are those of that time, and must not follow the live ones.
"""

from __future__ import annotations

import json
import re
from collections import defaultdict
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sqlite_utils import Database


def _folded(name: str) -> str:
    return " ".join(re.sub('[«»"“”„]', " ", name.casefold().replace("ё", "е")).split())


def _stated(text: str) -> dict[str, str]:
    terms = json.loads(text)
    party: dict[str, str] = next((item for item in terms.get("parties", ()) if item["kind"] == "issuer"), {})
    found = {"name": terms["issuer"], "inn": terms.get("issuer_inn") or party.get("inn")}
    found |= {key: party.get(key) for key in ("ogrn", "address", "page")}
    return {key: value for key, value in found.items() if value}


def add_issuers(db: Database) -> None:
    db.execute(
        "CREATE TABLE issuers "
        "(id INTEGER PRIMARY KEY, details TEXT NOT NULL, same_as INTEGER NOT NULL REFERENCES issuers (id)) STRICT"
    )
    db.execute("ALTER TABLE issues ADD COLUMN issuer_id INTEGER REFERENCES issuers (id)")
    rows = db.execute("SELECT id, terms, deleted FROM issues ORDER BY deleted DESC, id").fetchall()
    issues = [(key, _stated(text), deleted) for key, text, deleted in rows]
    inns: dict[str, set[str]] = defaultdict(set)
    for _key, stated, deleted in issues:
        if "inn" in stated and not deleted:
            inns[_folded(stated["name"])].add(stated["inn"])
    members: dict[tuple[str, str], list[int]] = defaultdict(list)
    details: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)
    for key, stated, _deleted in issues:
        name = _folded(stated["name"])
        inn = stated.get("inn") or (min(inns[name]) if len(inns[name]) == 1 else "")
        group = (inn, "" if inn else name)
        members[group].append(key)
        details[group] |= stated  # the issue entered last knows best, and a deleted one least
    for issuer_id, group in enumerate(sorted(members, key=lambda group: min(members[group])), 1):
        text = json.dumps(details[group], ensure_ascii=False)
        db.execute("INSERT INTO issuers VALUES (?, ?, ?)", [issuer_id, text, issuer_id])
        for key in members[group]:
            db.execute("UPDATE issues SET issuer_id = ? WHERE id = ?", [issuer_id, key])
