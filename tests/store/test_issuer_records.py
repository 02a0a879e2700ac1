"""The issues of a format-7 book are grouped under issuers. The added companies are made up."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from bondoffice.core.parties.issuers import Issuer
from bondoffice.services.book.desk import Desk
from bondoffice.services.issues.issuers import get_issuer
from tests.support import TODAY

PARTY = {"kind": "issuer", "name": "Альфа", "ogrn": "1000000000001", "address": "Условная ул., 1", "page": "страница"}
ADDED = [
    ("a", "ООО «Альфа»", "", []),
    ("a", 'ооо  "АЛЬФА"', "1", [PARTY]),
    ("a", "ООО «Альфа»", "", [{"kind": "issuer", "name": "Альфа", "inn": "1"}]),
    ("a", "АО «Альфа-2»", "1", [{"kind": "guarantor", "name": "Поручитель", "ogrn": "2"}]),
    ("b", "ООО «Тёзка»", "2", []),
    ("c", "ООО «Тезка»", "3", []),
    ("d", "ООО «Тезка»", "", []),
    ("d", "ООО Тёзка", "", []),
]


def test_issues_are_grouped_by_inn_or_else_by_name(tmp_path):
    path = Path(shutil.copy(Path(__file__).with_name("books") / "format-7.bondoffice", tmp_path))
    with closing(sqlite3.connect(path)) as connection, connection:
        terms = json.loads(connection.execute("SELECT terms FROM issues").fetchone()[0])
        for key, (_group, name, inn, parties) in enumerate(ADDED, 100):
            text = json.dumps(terms | {"issuer": name, "issuer_inn": inn, "parties": parties})
            connection.execute("INSERT INTO issues VALUES (?, ?, ?, 0)", (key, str(key), text))
        before = connection.execute("SELECT id, terms FROM issues").fetchall()
    with closing(Desk(path, TODAY)) as desk:
        ids = [desk.issue(key).issuer_id for key in range(100, 100 + len(ADDED))]
        assert ["abcd"[key - ids[0]] for key in ids] == [group for group, *_rest in ADDED]
        assert get_issuer(desk, ids[0]) == Issuer(
            "АО «Альфа-2»", "1", ogrn="1000000000001", address="Условная ул., 1", page="страница", id=ids[0]
        )
        assert all(get_issuer(desk, i.issuer_id).name == i.terms.issuer for i in desk.issues() if i.id < 100)
        assert desk.book.rows("SELECT id, terms FROM issues") == before
