"""Several people on one book, each with a desk of their own."""

import os
import shutil
import sqlite3
import threading
from contextlib import closing
from copy import copy
from dataclasses import replace

import pytest

from bondoffice.core.common.problems import InputError
from bondoffice.core.parties.banking import Banking
from bondoffice.services.approval.to_approve import to_approve
from bondoffice.services.bank import bank_view, lost_orders, orders
from bondoffice.services.book.desk import Desk
from bondoffice.services.book.settings import save_settings, settings
from bondoffice.services.issues.issues import save_issue
from bondoffice.services.ledger import holds
from bondoffice.services.upkeep import safety
from bondoffice.store.book import book as stored
from bondoffice.store.book.presence import Presence
from tests.office import DUE, KEY, A, B, C, Office, terms
from tests.support import ROOT, TODAY, day


@pytest.fixture
def office(desk):
    return Office(desk)


@pytest.fixture
def colleague(office):
    other = copy(office)
    with closing(Desk(office.desk.book.path, TODAY)) as other.desk:
        other.desk.book.user = "colleague"
        yield other


def test_a_page_can_be_read_straight_after_a_colleagues_export(office, colleague):
    assert orders.ready_to_send(office.desk) == []
    colleague.send()
    assert len(bank_view.orders_of_dates(office.desk, DUE, DUE).rows) == 3


def test_an_action_reads_the_book_afresh(office, colleague):
    office.approve()
    assert len(orders.ready_to_send(office.desk)) == 1
    assert len(colleague.export()) == 3
    assert office.export() == []


@pytest.mark.parametrize(
    ("meanwhile", "said"),
    [
        (lambda other: other.list(A._replace(quantity=50), B._replace(quantity=650), C), r"2,992\.00.₽ → 1,496\.00"),
        (lambda other: other.change("13"), r"29\.92 → 32\.41"),
        (lambda other: other.approve(), "Approved by colleague"),
        (lambda other: other.set_account(B, 77), "account differs"),
    ],
)
def test_only_the_register_that_was_shown_is_approved(office, colleague, meanwhile, said):
    shown = to_approve(office.desk, office.id, KEY)
    meanwhile(colleague)
    entries = len(colleague.desk.history())
    with pytest.raises(InputError, match=said):
        office.approve(shown=[shown])
    assert len(office.desk.history()) == entries


def test_work_on_something_else_interrupts_nobody(office, colleague, tmp_path):
    shown = to_approve(office.desk, office.id, KEY)
    other = Office(colleague.desk, series="02")
    office.approve(shown=[shown])
    listed, options = orders.to_export(office.desk), replace(orders.usual_options(office.desk, DUE), first_number=None)
    other.approve()
    theirs = orders.usual_options(other.desk, DUE)
    orders.export_orders(other.desk, theirs, tmp_path / "theirs.txt", [other.obligation()])
    sent = orders.export_orders(office.desk, options, tmp_path / "ours.txt", [office.obligation()], listed)
    assert [(order.number, order.amount) for order in sent] == [(4, 2992), (5, 17952), (6, 8976)]


@pytest.mark.parametrize("meanwhile", [lambda other: other.hold(B), lambda other: other.set_account(B, 77)])
def test_only_the_orders_that_were_shown_are_exported(office, colleague, tmp_path, meanwhile):
    office.approve()
    shown = orders.to_export(office.desk)
    meanwhile(colleague)
    with pytest.raises(InputError, match="meanwhile"):
        orders.export_orders(office.desk, orders.usual_options(office.desk, DUE), tmp_path / "a.txt", shown=shown)
    assert not (tmp_path / "a.txt").exists()


def test_a_form_that_was_left_open_undoes_nothing_of_a_colleagues(office, colleague):
    banking, was = settings(office.desk, Banking), office.issue.terms
    colleague.send()
    colleague.change("13")
    save_settings(office.desk, replace(banking, person_code="1"), banking)
    assert settings(office.desk, Banking) == replace(banking, person_code="1", next_number=4)
    with pytest.raises(InputError, match="12 → 13"):
        save_issue(office.desk, terms("14"), office.id, was=was)
    save_issue(office.desk, replace(was, note="checked"), office.id, was=was)
    assert office.issue.terms == terms("13", note="checked")


def test_an_action_waits_for_a_colleagues_and_then_sees_it(office, colleague):
    office.approve()
    sent = []
    waiting = threading.Thread(target=lambda: sent.append(office.export()))
    with colleague.desk.changing():
        waiting.start()
        colleague.export()
    waiting.join()
    assert sent == [[]]


def test_a_save_that_fails_at_the_end_leaves_no_bank_file(office, colleague):
    office.approve()
    office.desk.book.connection.execute("PRAGMA busy_timeout = 10")
    with colleague.desk.book.snapshot(), pytest.raises(InputError, match="nothing was saved"):
        office.export()
    assert not list(office.desk.book.path.parent.rglob("*.txt")) and not lost_orders.lost_batches(office.desk)
    assert len(office.export()) == 3


@pytest.mark.parametrize("older", [False, True])
def test_a_restore_reaches_those_who_have_the_book_open(office, colleague, tmp_path, older):
    office.approve()
    backup = ROOT / "tests/store/books/format-7.bondoffice" if older else tmp_path / "copy.bondoffice"
    if not older:
        safety.back_up(office.desk, backup)
    before, inode = backup.read_bytes(), office.desk.book.path.stat().st_ino
    colleague.export()
    colleague.hold(B)
    safety.restore(office.desk.book.path, backup, TODAY).close()
    colleague.desk.catch_up()
    assert (len(colleague.desk.issues()), office.desk.book.path.stat().st_ino) == (8 if older else 1, inode)
    assert (lost_orders.numbers(colleague.desk), backup.read_bytes()) == ({1, 2, 3}, before)
    assert list(holds.held(colleague.desk).values()) == ["Arrest"]
    with pytest.raises(InputError, match="later copy"):
        colleague.export()
    save_issue(colleague.desk, terms(series="99", start=day("2027-01-11")))


@pytest.mark.parametrize("release_2", [False, True])
def test_an_upgrade_waits_until_it_is_alone(tmp_path, monkeypatch, release_2):
    monkeypatch.setattr(stored, "BUSY_SECONDS", 0)
    path = tmp_path / "old.bondoffice"
    shutil.copy(ROOT / "tests/store/books/format-7.bondoffice", path)
    before, other = path.read_bytes(), Presence(path)
    writer = sqlite3.connect(tmp_path / ".old.bondoffice.lock", isolation_level=None)
    writer.execute("BEGIN IMMEDIATE") if release_2 else other.join()
    with pytest.raises(InputError, match="someone else has it open"):
        Desk(path, TODAY)
    assert path.read_bytes() == before
    writer.close()
    other.leave()
    Desk(path, TODAY).close()


@pytest.mark.parametrize("older", [False, True])
def test_a_book_on_a_drive_that_we_cannot_write_to_is_read(office, tmp_path, monkeypatch, older):
    path = tmp_path / "there.bondoffice"
    shutil.copy(ROOT / "tests/store/books/format-7.bondoffice" if older else office.desk.book.path, path)
    before = path.read_bytes()
    monkeypatch.setattr(os, "access", lambda *_arguments: False)  # the tests may run as root
    with closing(Desk(path, TODAY)) as desk:
        assert len(desk.issues()) == (8 if older else 1)
        with pytest.raises(InputError, match="read-only"):
            save_issue(desk, terms(series="99"))
    assert path.read_bytes() == before
