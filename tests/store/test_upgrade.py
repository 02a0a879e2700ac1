"""Books that release 1 wrote open with the same sums. books/make_format_3.py says what happened in each."""

import json
import shutil
import sqlite3
from collections import defaultdict
from contextlib import ExitStack, closing
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from bondoffice.core.ledger.orders import progress_of
from bondoffice.core.ledger.purposes import purpose_of
from bondoffice.demo.made_up import made_up_inn
from bondoffice.services.approval import approval
from bondoffice.services.bank import lost_orders, statements
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.holder_lists import holders_of, lists_of, save_list
from bondoffice.services.ledger.ledger import tax_years_of
from bondoffice.services.upkeep import book_check, safety
from bondoffice.store.holders import holders
from bondoffice.store.ledger import orders
from bondoffice.store.upgrades.to_format_4 import doubts
from tests.support import TODAY

BOOKS = Path(__file__).with_name("books")
EVERYDAY, DOUBTFUL = "format-3-everyday", "format-3-doubtful"


@pytest.fixture
def opened(tmp_path):
    """Opens a copy of a book, once any SQL has been run on it."""
    with ExitStack() as stack:

        def open_copy(name, sql=""):
            path = Path(shutil.copyfile(BOOKS / f"{name}.bondoffice", tmp_path / f"{name}.bondoffice"))
            with closing(sqlite3.connect(path)) as connection:
                connection.executescript(sql)
            return stack.enter_context(closing(Desk(path, TODAY)))

        yield open_copy


def issue_of(desk, series):
    return next(issue for issue in desk.issues() if issue.terms.series == series)


def ledger_of(desk, series, key="coupon:1"):
    return ledger.ledger_of(desk, issue_of(desk, series), key)


def account_of(desk, series, name="B", key="coupon:1"):
    return next(account for account in ledger_of(desk, series, key).accounts if account.holder.name == name)


def unsent(desk, series, name="B", key="coupon:1"):
    """The sum, the end of the account, and the hold."""
    return [(item.amount, item.payee.account[-3:], item.hold) for item in account_of(desk, series, name, key).sendable]


def reading(desk):
    found = defaultdict(lambda: [0] * 4)

    def add(key, *sums):
        found[key] = [old + new for old, new in zip(found[key], sums, strict=True)]

    for issue, standing in ledger.recorded_standings(desk):
        place, kept = (
            f"{issue.terms.series}/{standing.payment.key}",
            ledger.ledger_of(desk, issue, standing.payment.key),
        )
        for account in kept.accounts:
            add(f"{place}/{account.holder.recipient.name}", account.due, account.tax, account.paid, account.with_bank)
        for order in (order for order in kept.facts.orders if order.tax_kind):
            add(f"{place}/{order.tax_kind}", 0, 0, progress_of(order).paid, progress_of(order).with_bank)
    return {key: sums for key, sums in found.items() if any(sums)}


def as_release_1_read(name):
    stored = json.loads((BOOKS / f"{name}.json").read_text("utf-8"))
    sums = {key: list(map(Decimal, text.split())) for key, text in stored.items()}
    return {key: values for key, values in sums.items() if any(values)}


def doubts_of(desk):
    found = defaultdict(list)
    for doubt in book_check.audit.upgrade_doubts(desk.book):
        found[ledger.payment_of(desk, doubt.obligation_id)[0].terms.series].append(doubt)
    return found


@pytest.mark.parametrize("name", [EVERYDAY, DOUBTFUL])
def test_every_sum_is_as_release_1_read_it(opened, name):
    assert reading(opened(name)) == as_release_1_read(name)


@pytest.mark.parametrize("name", ["format-3", EVERYDAY, DOUBTFUL])
def test_the_history_and_the_registers_ids_are_kept(opened, name):
    with closing(sqlite3.connect(f"{(BOOKS / f'{name}.bondoffice').as_uri()}?immutable=1", uri=True)) as old:
        history = old.execute("SELECT * FROM history").fetchall()
        runs = old.execute("SELECT id, gross, tax, user, approved_at FROM runs").fetchall()
    book = opened(name).book
    assert book.rows("SELECT * FROM history") == history
    assert book.rows("SELECT id, gross, personal_tax + company_tax, user, approved_at FROM registers") == runs


@pytest.mark.parametrize("name", ["format-3", EVERYDAY])
def test_a_book_without_contradictions_has_no_doubts(opened, name):
    assert [item for item in book_check.checks(opened(name)) if item.faults] == []


def test_a_listed_holder_is_recognised_and_keeps_the_years_tax(opened):
    desk = opened(EVERYDAY)
    first = holders.load_set(desk.book, 1)
    assert holders.identify(desk.book, first.lines, save=False) == first.refs
    holder_id = first.refs[0].holder_id
    assert tax_years_of(desk, [holder_id])[holder_id, 2026].so_far == (5984, 778)


def test_each_export_of_a_sum_is_an_order_to_the_account_of_its_time(opened):
    sent = [order for order in ledger_of(opened(EVERYDAY), "taxed").facts.orders if order.payee.name == "B"]
    assert [(o.number, o.day.day, o.payee.account[-3:], progress_of(o).paid) for o in sent] == [
        (2, 21, "011", 0),
        (5, 23, "013", 17952),
    ]
    assert purpose_of(sent[0]).startswith("Купон 1 по облигациям")


def test_unsent_money_goes_where_it_would_have_or_stays_held(opened):
    desk = opened(EVERYDAY)
    assert unsent(desk, "taxed", "B", "coupon:2") == [(17952, "013", None)]
    assert unsent(desk, "taxed", "C", "coupon:2") == [(8976, "012", "holder")]
    assert list(ledger_of(desk, "taxed", "coupon:2").facts.holds.values()) == [[("other", "Арест")]]
    assert unsent(desk, "authorised", "C") == [(8976, "032", "type-c")]
    assert unsent(desk, "raised", "A") == [(249, "050", None)]
    assert unsent(desk, "raised", "B") == [(19446, "051", "holder")]


def test_a_correction_lasts_unless_its_register_was_cancelled(opened):
    desk = opened(EVERYDAY)
    facts = ledger_of(desk, "cancelled").facts
    assert [(old.account[-3:], new.account[-3:]) for old, new in facts.new_accounts.items()] == [("011", "013")]
    assert unsent(desk, "cancelled", "A") == [(2992, "020", None)]
    assert unsent(desk, "cancelled", "B") == [(17952, "023", None)]
    assert "021" in {listed.account[-3:] for listed in facts.bounced}


def test_an_issuers_register_is_not_flagged_as_changed(opened):
    desk = opened(EVERYDAY)
    issue = issue_of(desk, "issuer")
    assert ledger.standing_of(desk, issue, issue.payment("coupon:1")).state == "to-send"


def test_a_statement_loaded_again_is_known(opened):
    desk = opened(EVERYDAY)
    loaded = statements.load_statement(desk, BOOKS / f"{EVERYDAY}.txt")
    assert [match.verdict for match in loaded.matches] == ["known"] * 4
    assert reading(desk) == as_release_1_read(EVERYDAY)


def test_restoring_an_older_backup_shows_only_the_orders_that_it_lacks(opened):
    desk = opened(EVERYDAY)
    every = {batch.uid for batch in orders.batches(desk.book)}
    desk.close()
    with closing(safety.restore(desk.book.path, BOOKS / "format-3-earlier.bondoffice", TODAY)) as restored:
        (kept,) = orders.batches(restored.book)
        assert {sent.batch.uid for sent in lost_orders.lost_batches(restored)} == every - {kept.uid}
        assert kept.uid in every
        assert min(lost_orders.numbers(restored)) == 4  # the tax, exported the same day as 1 to 3


def test_contradictions_are_listed_with_the_holder(opened):
    desk = opened(DOUBTFUL)
    found = {
        series: [(doubt.message, doubt.values.get("name") or doubt.values["names"]) for doubt in own]
        for series, own in doubts_of(desk).items()
    }
    assert found == {
        "return twice": [(doubts.RETURN_COUNTED_TWICE, "B")],
        "debit after return": [(doubts.DEBIT_AFTER_RETURN, "B")],
        "part returned": [(doubts.REST_TAKEN_AS_PAID, "B")],
        "undone": [(doubts.DEBIT_TAKEN_BACK, "B")],
        "settled": [(doubts.SETTLED_AND_APPROVED, "A, B, C")],
        "list corrected": [(doubts.APPROVED_TOO_MUCH, "A")],
        "guarantor cancelled": [(doubts.APPROVED_TOO_LITTLE, "B")],
        "guarantor entered": [(doubts.GUARANTOR_COUNTED_TWICE, "B")],
    }
    assert [item.doubt for item in book_check.checks(desk) if item.faults] == [True] * 8


def test_money_in_doubt_does_not_go_out_unasked(opened):
    desk = opened(DOUBTFUL)
    for series in ("return twice", "part returned", "settled", "guarantor entered"):
        assert {item.hold for a in ledger_of(desk, series).accounts for item in a.sendable} == {"holder"}


def test_the_statement_puts_right_a_return_that_release_1_passed_over(opened):
    desk = opened(DOUBTFUL)
    statements.load_statement(desk, BOOKS / f"{DOUBTFUL}.txt")
    assert unsent(desk, "debit after return") == [(17952, "021", "returned")]


def test_a_correction_shows_the_debt_that_release_1_dropped(opened):
    desk = opened(DOUBTFUL)
    approval.approve(desk, issue_of(desk, "list corrected").id, "coupon:1", confirm=True)
    assert (account_of(desk, "list corrected", "A").overpaid, account_of(desk, "list corrected").owed) == (1301, 1496)


@pytest.mark.parametrize(("paid", "pending"), [(100_000, 0), (0, 0), (0, 500), (260_300, 0)])
def test_a_row_stands_against_its_movements(opened, paid, pending):
    desk = opened("format-3-earlier", f"UPDATE transfers SET paid = {paid}, pending = {pending} WHERE name = 'A'")
    account = account_of(desk, "taxed", "A")
    assert (account.paid * 100, account.with_bank * 100) == (paid, pending)
    assert all(item.hold for item in account.sendable)
    assert [doubt.message for doubt in doubts_of(desk)["taxed"]] == [doubts.ROW_DISAGREES]


def test_orders_keep_their_days_with_no_history_to_group_them(opened):
    desk = opened(EVERYDAY, "DROP TRIGGER history_no_delete; DELETE FROM history WHERE message LIKE '{what}%'")
    assert reading(desk) == as_release_1_read(EVERYDAY)
    assert orders.by_number(desk.book, 5).day == date(2026, 9, 23)


def test_tax_that_was_held_is_listed_since_no_flag_can_hold_it(opened):
    desk = opened("format-3-earlier", "UPDATE transfers SET hold = 'by-hand' WHERE kind = 'personal-tax'")
    assert doubts_of(desk)["taxed"][0][2:] == (doubts.TAX_HELD, {"amount": "389.00"})


def test_orders_for_a_payment_marked_as_settled_earlier_are_in_doubt(opened):
    desk = opened("format-3-earlier", "INSERT INTO marks VALUES (1, 'payment/coupon:1', '2026-09-20', '')")
    assert [doubt.message for doubt in doubts_of(desk)["taxed"]] == [doubts.SETTLED_AND_SENT]


def test_opening_figures_go_to_their_holders_listed_or_not(opened):
    desk = opened("format-3-openings")
    (issue,) = desk.issues()
    (listed,) = lists_of(desk, issue.id)
    a, b, c = holders_of(desk, listed.set_id)
    newcomers = a._replace(name="D", inn=made_up_inn(77, person=True)), c._replace(name="Условная Анна", account="")
    lines = [holder._replace(quantity=100) for holder in (a, c, *newcomers)]
    save_list(desk, issue, issue.payment("coupon:2"), [*lines, b])
    register = approval.approve(desk, issue.id, "coupon:2", confirm=True).register
    # Each is past 2,400,000, so 2,992 bears 15%: 448.80, rounded on the year's total.
    assert ([line.tax for line in register.lines], listed.user) == ([449, 449, 449, 449, 0], "accountant")


def test_an_old_book_keeps_its_own_key_rate_and_gains_the_other_series(opened):
    series = opened(EVERYDAY, "INSERT INTO key_rates VALUES ('2026-11-02', '13.75')").reference.series
    assert (series["key-rate"].values[-1], series["key-rate"].known_through) == (Decimal("13.75"), date(2026, 11, 10))
    assert (series["usd"].on(date(2023, 4, 26)), "ruonia" in series) == (Decimal("81.5499"), True)
