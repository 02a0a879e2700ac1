"""BONDOFFICE_KILLS=200 python run.py test tests/store/test_kills.py -s runs the long version."""

import os
import random
import sqlite3
import subprocess
import sys
import time

import pytest
from sqlite_utils import Database

from bondoffice.services.book_check import check_book
from bondoffice.services.desk import Desk
from bondoffice.store import schema
from tests.store.victim import HOLDERS
from tests.support import ROOT, TODAY

TASKS = {"import": 0.3, "approval": 0.5, "migration": 0.02}  # seconds within which to kill


@pytest.mark.parametrize("seed", range(int(os.environ.get("BONDOFFICE_KILLS", "6"))))
def test_a_killed_action_is_wholly_there_or_wholly_absent(seed, tmp_path):
    task, path = list(TASKS)[seed % 3], tmp_path / "a.bondoffice"
    if task == "migration":
        old = Database(sqlite3.connect(path))
        schema.STEPS[0](old)
        old.execute("PRAGMA user_version = 1")
        old.close()
    command = [sys.executable, "-m", "tests.store.victim", path, task]
    with subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as victim:
        assert victim.stdout.readline()
        time.sleep(random.Random(seed).uniform(0, TASKS[task]))
        victim.kill()
    print(task, "mid-transaction" if (tmp_path / "a.bondoffice-journal").exists() else "between")
    desk = Desk(path, TODAY)
    one = desk.book.one
    assert not desk.book.read_only
    assert one("PRAGMA user_version") == len(schema.STEPS)
    assert check_book(desk).facts[0][1] == "Everything adds up."
    assert one("SELECT count(*) FROM list_lines") == HOLDERS * one("SELECT count(*) FROM holder_sets")
    for table, words in (("holder_lists", "Saved the holder list%"), ("registers", "%approved the register%")):
        assert one(f"SELECT count(*) FROM {table}") == one("SELECT count(*) FROM history WHERE message LIKE ?", words)
    desk.close()
