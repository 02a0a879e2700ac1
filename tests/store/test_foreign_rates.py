"""A format-7 book gets the rates for traded and state bonds, unless its user has set foreign companies' rates."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from bondoffice.services.book.desk import Desk
from tests.support import TODAY, day, fixed


@pytest.mark.parametrize(("saved", "rates"), [(None, [25, 20, 0]), ("25", [25, 20, 0]), ("24", [24, 24, 24])])
def test_only_unedited_rates_are_added_to(tmp_path, saved, rates):
    path = Path(shutil.copy(Path(__file__).with_name("books") / "format-7.bondoffice", tmp_path))
    rows = [
        {"status": "foreign-company", "since": "2021-01-01", "rate": "20", "upper_rate": None},
        {"status": "foreign-company", "since": "2025-01-01", "rate": saved},
        {"status": "foreign-person", "since": "2021-01-01", "rate": "31"},
    ]
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("DELETE FROM settings WHERE key = 'tax'")
        if saved:
            connection.execute("INSERT INTO settings (key, value) VALUES ('tax', ?)", [json.dumps({"rates": rows})])
    with closing(Desk(path, TODAY)) as desk:
        found = [
            desk.tax_table.rules_on(day("2026-09-21"), fixed(**more))
            for more in ({}, {"traded": True}, {"state": True})
        ]
    assert [rules["foreign-company"].rate for rules in found] == rates
    assert found[0]["foreign-person"].rate == (31 if saved else 30)
