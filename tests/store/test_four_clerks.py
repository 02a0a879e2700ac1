"""Four processes on one book, killed at random. BONDOFFICE_KILLS=200 runs the long version."""

import os
import random
import subprocess
import sys
import time
from contextlib import closing

from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger import holds
from bondoffice.services.ledger.balances import balances
from bondoffice.services.upkeep import book_check
from tests.office import Office
from tests.store.clerk import COUPONS, HOLDERS, settle_lost_orders
from tests.store.test_kills import orders_in
from tests.store.victim import export
from tests.support import ROOT, TODAY

KILLS = int(os.environ.get("BONDOFFICE_KILLS", "8"))


def start(path, seed):
    command = [sys.executable, "-m", "tests.store.clerk", path, str(seed)]
    with (path.parent / f"{seed}.log").open("w") as log:
        clerk = subprocess.Popen(command, cwd=ROOT, stdout=log)
    while clerk.poll() is None and not (path.parent / f"{seed}.log").stat().st_size:
        time.sleep(0.02)
    return clerk


def test_nothing_is_approved_or_sent_twice_and_nothing_is_lost(tmp_path):
    path, chance = tmp_path / "a.bondoffice", random.Random(KILLS)
    with closing(Desk(path, TODAY)) as desk:
        Office(desk, (), count=COUPONS, days=1, tax_agent=True)
    clerks = [start(path, seed) for seed in range(4)]
    try:
        for seed in range(4, 4 + KILLS):
            time.sleep(chance.uniform(0, 0.3))
            victim = clerks.pop(chance.randrange(4))
            assert victim.poll() is None, "a clerk crashed"
            victim.kill()
            victim.wait()
            clerks.append(start(path, seed))
        assert [clerk.poll() for clerk in clerks] == [None] * 4
    finally:
        for clerk in clerks:
            clerk.kill()
            clerk.wait()
    told = [line.split() for log in tmp_path.glob("*.log") for line in log.read_text().splitlines()]
    approved, sent = ([int(line[1]) for line in told if line[0] == word] for word in ("approved", "sent"))
    with closing(Desk(path, TODAY)) as desk:
        with desk.changing():
            settle_lost_orders(desk, tmp_path)
        for holder_id in holds.held(desk):
            holds.release(desk, holder_id, "made up")
        export(desk, "last")
        keys = [
            key for (key,) in desk.book.rows("SELECT key FROM registers JOIN obligations o ON o.id = obligation_id")
        ]
        assert approved and len(set(approved)) == len(approved) and len(set(keys)) == len(keys)
        assert {f"coupon:{number}" for number in approved} <= set(keys)
        numbers = [number for (number,) in desk.book.rows("SELECT number FROM orders")]
        assert sent and set(sent) <= set(numbers) and len(set(numbers)) == len(numbers)
        in_files = orders_in(tmp_path)
        assert in_files.total() == len(in_files) == len(numbers) == len(keys) * len(HOLDERS)
        assert {item.owed for item in balances(desk, desk.issues())} == {0}
        assert not any(item.faults for item in book_check.checks(desk))
        print(len(keys), "registers,", len(numbers), "orders")
