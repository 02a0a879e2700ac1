"""Release 2's default account codes give way to today's, and those that its user changed stay."""

import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from bondoffice.core.parties.banking import Banking, PostingAccounts
from bondoffice.services.book.desk import Desk
from bondoffice.services.book.settings import settings
from tests.support import TODAY

OLD = {"bank": "51", "debt_long": "67", "debt_short": "66", "interest_long": "67.02", "interest_short": "66.02"}
OLD |= {"expense": "91.2", "settlements": "76", "tax": "68", "issuer": "76"}


@pytest.mark.parametrize(
    ("saved", "changed"),
    [
        ({}, {}),
        ({"ledger": OLD}, {}),
        ({"ledger": OLD | {"issuer": "76.9", "bank": "55"}}, {"issuer": "76.9", "bank": "55"}),
        ({"ledger": {"tax": "68.7"}}, {"tax": "68.7", "company_tax": "68.7"}),
    ],
)
def test_only_codes_that_the_user_changed_are_kept(tmp_path, saved, changed):
    path = Path(shutil.copy(Path(__file__).with_name("books") / "format-7.bondoffice", tmp_path))
    with closing(sqlite3.connect(path)) as connection, connection:
        text = json.dumps(saved | {"next_number": 41})
        connection.execute("INSERT OR REPLACE INTO settings (key, value) VALUES ('banking', ?)", [text])
    with closing(Desk(path, TODAY)) as desk:
        banking = settings(desk, Banking)
    assert (banking.ledger, banking.next_number) == (replace(PostingAccounts(), **changed), 41)
