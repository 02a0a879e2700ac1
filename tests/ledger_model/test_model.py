"""Seeded books against a model bank. BONDOFFICE_BOOKS says how many, and BONDOFFICE_FIRST_BOOK the first seed."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from bondoffice.core.ledger import accounts
from bondoffice.services.bank import lost_orders
from bondoffice.store.issues import obligations
from tests.ledger_model.play import play

FIRST = int(os.environ.get("BONDOFFICE_FIRST_BOOK", "0"))
BOOKS = int(os.environ.get("BONDOFFICE_BOOKS", "15"))
# A guarantor's payment taxed anew in another year; tax that a correction leaves below zero; an issuer's late money
# beside later orders; a return that looks like a refund; tax that is still with an overpaid holder, or is theirs while
# the issuer's money is short; a second debit beside late money that had no order.
AWKWARD = (357, 1183, 1191, 1954, 1241, 1580, 1855, 67, 160, 1341, 58, 1228, 3467)


def play_book(seed):
    with TemporaryDirectory() as folder:  # so that a long run does not fill the disk
        play(seed, Path(folder))


@pytest.mark.parametrize("seed", sorted({*range(FIRST, FIRST + BOOKS), *AWKWARD}))
def test_the_book_agrees_with_the_bank(seed):
    play_book(seed)


def forget_returns(monkeypatch):
    real = accounts.progress_of

    def progress_of(order):
        return real(order._replace(bank=tuple(fact for fact in order.bank if fact.debit)))

    monkeypatch.setattr(accounts, "progress_of", progress_of)


def export_while_orders_are_lost(monkeypatch):
    monkeypatch.setattr(lost_orders, "bear_on", lambda desk, issue: False)


def keep_stale_summaries(monkeypatch):
    monkeypatch.setattr(obligations, "touch_unsent", lambda book, holder_ids: None)


@pytest.mark.parametrize(
    ("plant", "first", "complaint"),
    [
        (forget_returns, 2, ": paid |is hidden"),
        (export_while_orders_are_lost, 35, "exported while others were lost"),
        (keep_stale_summaries, 9, "are stale"),
    ],
)
def test_a_planted_fault_is_noticed(monkeypatch, plant, first, complaint):
    """The search starts at a book that shows the fault, only to save time."""
    plant(monkeypatch)
    with pytest.raises(AssertionError, match=complaint):
        for seed in range(first, first + 60):
            play_book(seed)
