"""Steps 4 to 7 leave in a book just what release 2 left. The digests were taken with that release's code."""

import hashlib
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from sqlite_utils import Database

from bondoffice.store.upgrades import schema

DIGESTS = {
    "format-3": "bde3b9784b81de94",
    "format-3-doubtful": "fe855a307665ab6c",
    "format-3-earlier": "7fbab12f3d1f63fe",
    "format-3-everyday": "ea3635e16b56e78e",
    "format-3-openings": "7ccb869eedf17754",
}


@pytest.mark.parametrize("name", DIGESTS)
def test_the_tables_are_those_of_release_2(name):
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.deserialize((Path(__file__).with_name("books") / f"{name}.bondoffice").read_bytes())
        db = Database(connection)
        for step in schema.STEPS[3:7]:
            step(db)
        rows = {table: sorted(map(repr, db.execute(f"SELECT * FROM {table}"))) for table in sorted(db.table_names())}
    assert hashlib.sha256(repr(rows).encode()).hexdigest()[:16] == DIGESTS[name]
