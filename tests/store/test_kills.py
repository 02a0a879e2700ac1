"""BONDOFFICE_KILLS=1000 python run.py test tests/store/test_kills.py -s runs the long version."""

import os
import random
import re
import shutil
import subprocess
import sys
import time
from collections import Counter
from contextlib import closing
from pathlib import Path

import pytest

from bondoffice.services.bank import lost_orders, orders
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger.balances import balances
from bondoffice.services.upkeep import book_check
from bondoffice.store.upgrades import schema
from tests.store.victim import HOLDERS, export
from tests.support import ROOT, TODAY

SEEDS = range(int(os.environ.get("BONDOFFICE_KILLS", "8")) // 2)
RELEASED = sorted((Path(__file__).parent / "books").glob("format-3*.bondoffice"))
ENTRIES = {
    "holder_lists": "Saved the holder list%",
    "registers": "%approved the register%",
    "batches": "Exported payment orders%",
    "statements": "Loaded the statement%",
}


def kill(path, task, seconds):
    command = [sys.executable, "-m", "tests.store.victim", path, task]
    with subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as victim:
        assert victim.stdout.readline()
        time.sleep(seconds)
        assert victim.poll() is None
        victim.kill()
    print(task, "mid-transaction" if path.with_name(f"{path.name}-journal").exists() else "between")


def orders_in(folder):
    """By account and purpose, which names the coupon."""
    texts = [file.read_text("cp1251") for file in folder.glob("*.1c")]
    assert all(text.rstrip().endswith("КонецФайла") for text in texts)
    pattern = re.compile(r"ПолучательСчет=(\d+).*?НазначениеПлатежа=([^\n]+)", re.DOTALL)
    return Counter(order for text in texts for order in pattern.findall(text))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_killed_action_is_whole_or_absent_and_nobody_is_paid_twice(seed, tmp_path):
    kill(path := tmp_path / "a.bondoffice", "payments", random.Random(seed).uniform(0, 0.8))
    with closing(Desk(path, TODAY)) as desk:
        one = desk.book.one
        assert not desk.book.read_only
        assert not any(item.faults for item in book_check.checks(desk))
        assert one("SELECT count(*) FROM list_lines") == HOLDERS * one("SELECT count(*) FROM holder_sets")
        for table, words in ENTRIES.items():
            entries = one("SELECT count(*) FROM history WHERE message LIKE ?", words)
            assert one(f"SELECT count(*) FROM {table}") == entries, table
        if lost_orders.lost_batches(desk):  # its file may be out, so the user is asked
            print("asks about an export")
            assert all(item.stopped for item in orders.ready_to_send(desk))
            return
        export(desk, "after")
        sent = orders_in(tmp_path)
        assert sent.total() == one("SELECT count(*) FROM orders")
        assert sent.total() - len(sent) <= one("SELECT count(*) FROM matches WHERE verdict = 'returned'")
        assert all(item.owed >= 0 for item in balances(desk, desk.issues()))


def contents(path):
    with closing(Desk(path, TODAY)) as desk:
        assert desk.book.one("PRAGMA user_version") == len(schema.STEPS)
        return balances(desk, desk.issues()), book_check.checks(desk), desk.history()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_killed_upgrade_ends_as_an_undisturbed_one(seed, tmp_path):
    old = RELEASED[seed % len(RELEASED)]
    killed, calm = (Path(shutil.copy(old, tmp_path / f"{name}.bondoffice")) for name in ("killed", "calm"))
    kill(killed, "migration", random.Random(seed).uniform(0, 0.08))
    assert contents(killed) == contents(calm)
