"""What stops a bank file. A is owed 2,992, B 17,952 and C 8,976; all are made up."""

from dataclasses import replace
from decimal import Decimal as D

from bondoffice.demo.book import US
from bondoffice.demo.made_up import made_up_account
from bondoffice.services.bank import hand_marks, lost_orders, orders
from bondoffice.services.book.settings import save_settings
from bondoffice.services.upkeep import safety
from tests.guards import overpaid_office, refused
from tests.office import DUE, A, B, C, Office, debit
from tests.support import TODAY

SECOND = replace(US.accounts[0], account=made_up_account("40702", 902))


def numbers(sent):
    return [order.number for order in sent]


def with_b_left(desk):
    """Orders 1 and 2 have gone to A and C, and B's sum is ready."""
    office = Office(desk)
    save_settings(desk, replace(US, accounts=(*US.accounts, SECOND)))
    office.hold(B)
    sent = office.send()
    office.release(B)
    desk.book.path.with_name("orders.txt").unlink()
    return office, sent


def test_options_that_a_bank_would_not_take_are_refused(desk):
    office = Office(desk)
    office.approve()
    for change, why in (
        ({"account": SECOND.account}, "our name, INN and bank account"),
        ({"first_number": 0}, "first_number"),
        ({"first_number": 1_000_000}, "first_number"),
        ({"purpose": ""}, "purpose"),
        ({"purpose": "я" * 211}, "purpose"),
    ):
        with refused(desk, why):
            office.export(**change)
    assert numbers(office.export(first_number=999_998)) == [999_998, 999_999, 1]
    assert orders.usual_options(desk, DUE).first_number == 2


def test_the_number_after_the_last_is_one(desk):
    Office(desk).send(first_number=999_997)
    assert orders.usual_options(desk, DUE).first_number == 1


def test_a_number_is_used_once_a_year_on_an_account(desk):
    office, _sent = with_b_left(desk)
    with refused(desk, "number 2 has already been used"):
        office.export("2026-12-31", first_number=2)
    assert numbers(office.export("2027-01-11", first_number=2)) == [2]


def test_with_nothing_to_send_no_file_is_written(desk):
    office = Office(desk)
    assert office.export() == []
    office.send()
    assert (office.export(), desk.book.path.with_name("orders.txt").exists()) == ([], False)


def test_a_changed_payment_is_left_out_or_if_it_was_asked_for_stops_the_file(desk, tmp_path):
    changed, sound = Office(desk), Office(desk, series="02")
    changed.approve()
    sound.approve()
    changed.change("13")
    options, both = orders.usual_options(desk, DUE), [changed.obligation(), sound.obligation()]
    with refused(desk, "32.41"):
        orders.export_orders(desk, options, tmp_path / "both.txt", both)
    assert {order.obligation_id for order in sound.export()} == {sound.obligation()}
    with refused(desk, "32.41"):
        orders.export_orders(desk, options, tmp_path / "rest.txt")


def test_only_the_payments_named_go_and_tax_only_when_asked(desk, tmp_path):
    office, other = Office(desk, tax_agent=True), Office(desk, series="02")
    office.approve()
    other.approve()
    options, only = orders.usual_options(desk, DUE), [office.obligation()]
    sent = orders.export_orders(desk, options, tmp_path / "one.txt", only)
    assert [order.amount for order in sent] == [2992 - 389, 17952, 8976 - 1167]


def test_a_sum_that_a_stray_debit_may_have_paid_stays_and_the_rest_goes(desk):
    office = Office(desk)
    office.approve()
    planned, _file = orders.prepare_orders(desk, orders.usual_options(desk, DUE))
    assert office.load(debit(planned[1], Номер=77, НазначениеПлатежа="Оплата")) == ["unmatched"]
    assert [item.amount for item in orders.ready_to_send(desk)] == [2992 + 8976]
    assert [order.payee.name for order in office.export()] == [A.name, C.name]


def test_a_file_that_cannot_be_written_leaves_no_orders(desk, tmp_path):
    office = Office(desk)
    office.approve()
    with refused(desk, "book"):
        orders.export_orders(desk, orders.usual_options(desk, DUE), desk.book.path)
    assert (lost_orders.lost_batches(desk), numbers(office.export())) == ([], [1, 2, 3])


def test_a_file_that_is_with_the_bank_is_not_replaced(desk, tmp_path):
    office = Office(desk)
    office.hold(B)
    office.send()
    office.release(B)
    with refused(desk, "orders.txt"):
        orders.export_orders(desk, orders.usual_options(desk, DUE), tmp_path / "orders.txt")


def test_only_orders_that_wait_whole_and_from_one_account_are_written_again(desk, tmp_path):
    office, (a, c) = with_b_left(desk)
    (b,) = office.export(account=SECOND.account, first_number=1)
    again = tmp_path / "again.txt"
    with refused(desk, "Choose a row"):
        orders.write_again(desk, [], again)
    with refused(desk, "different accounts"):
        orders.write_again(desk, [a.id, b.id], again)
    hand_marks.mark_paid(desk, [c.id], DUE, D("0.01"))
    with refused(desk, "no longer waiting"):
        orders.write_again(desk, [a.id, c.id], again)
    office.hold(A)
    with refused(desk, "is held"):
        orders.write_again(desk, [a.id], again)
    orders.write_again(desk, [b.id], again)
    assert f"ПлательщикСчет={SECOND.account}" in again.read_text("cp1251")
    assert len(orders.orders_between(desk, DUE, DUE)) == 3


def test_the_numbers_of_orders_made_after_a_restored_backup_are_not_used_again(desk, tmp_path):
    office, other = Office(desk), Office(desk, series="02")
    office.approve()
    safety.back_up(desk, tmp_path / "copy.bondoffice")
    office.export()
    (tmp_path / "orders.txt").unlink()
    desk.close()
    other.desk = safety.restore(desk.book.path, tmp_path / "copy.bondoffice", TODAY)
    other.approve()
    with refused(other.desk, "number 3 has already been used"):
        other.export(first_number=3)
    other.desk.close()


def test_tax_that_a_stray_debit_may_have_paid_stays(desk):
    office = Office(desk, tax_agent=True)
    office.approve()
    planned, _file = orders.prepare_orders(desk, replace(orders.usual_options(desk, DUE), with_tax=True))
    assert office.load(debit(planned[-1], Номер=77, НазначениеПлатежа="Оплата")) == ["unmatched"]
    assert [order.amount for order in office.export(with_tax=True)] == [2603, 17952, 7809]


def test_a_further_sum_is_called_a_top_up_while_the_first_is_with_the_bank(desk):
    (order,) = overpaid_office(desk, paid=False).export()
    assert (order.amount, order.wording.startswith("Доплата")) == (1496, True)
