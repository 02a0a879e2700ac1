"""Works on a book until it is killed: python victim.py BOOK TASK. It prints a line when the work begins."""

import itertools
import sys
from pathlib import Path

from bondoffice.demo.made_up import made_up_holders
from bondoffice.services.approval import approve
from bondoffice.services.desk import Desk
from bondoffice.services.holders import save_list
from bondoffice.services.issues import save_issue
from tests.support import TODAY, fixed

HOLDERS, BONDS = 3000, 1_000_000


def work(path, task):
    people = made_up_holders(HOLDERS, BONDS)
    if task == "migration":
        print(flush=True)
        Desk(path, TODAY)
        sys.stdin.read()
    desk = Desk(path, TODAY)
    desk.book.db.execute("PRAGMA cache_size = 20")  # so that unfinished work spills into the file
    issue = desk.issue(save_issue(desk, fixed(count=400, days=1, quantity=BONDS, tax_agent=True)))
    if task == "approval":
        for payment in issue.payments[:20]:
            save_list(desk, issue, payment, people)
    print(flush=True)
    for number in itertools.count():
        if task == "approval":
            approve(desk, issue.id, issue.payments[number % 20].key, "tester", confirm=True)
        else:
            save_list(desk, issue, issue.payments[0], [people[0]._replace(address=str(number)), *people[1:]])


if __name__ == "__main__":
    work(Path(sys.argv[1]), sys.argv[2])
