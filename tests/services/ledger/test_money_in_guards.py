"""What cannot be recorded as the issuer's money. The made-up coupon needs 29,920."""

from decimal import Decimal as D

from bondoffice.core.life import events as ev
from bondoffice.services.ledger.money_in import record_money_in, still_to_come, take_back_money_in
from tests.guards import BAD_SUMS, NO_REASON, TOMORROW, refused
from tests.office import DUE, KEY, A, B, Office, tender
from tests.support import TODAY


def coupon(office):
    return office.desk, office.issue, office.issue.payment(KEY)


def test_none_comes_to_an_issuer(desk):
    office = Office(desk, role="issuer")
    with refused(desk, "its own money"):
        record_money_in(*coupon(office), DUE, D(29920))


def test_a_receipt_needs_a_possible_day_and_sum(desk):
    office = Office(desk)
    for day, amount, why in ((TOMORROW, D(1), "has not come"), *((DUE, *bad) for bad in BAD_SUMS)):
        with refused(desk, why):
            record_money_in(*coupon(office), day, amount)
    for amount, left in (("29919.99", "0.01"), ("0.01", 0), (5, 0)):
        record_money_in(*coupon(office), TODAY, D(amount))
        assert still_to_come(*coupon(office)) == D(left)


def test_the_latest_receipt_is_taken_back_for_a_reason(desk):
    office = Office(desk)
    office.approve()
    with refused(desk, "None of these was marked by hand"):
        take_back_money_in(*coupon(office), "mistake")
    for amount in (14960, 920):
        record_money_in(*coupon(office), DUE, D(amount))
    with refused(desk, NO_REASON):
        take_back_money_in(*coupon(office), " ")
    take_back_money_in(*coupon(office), "mistake")
    assert (still_to_come(*coupon(office)), office.standing().record.summary.ready) == (14960, 14960)


def test_money_is_awaited_for_unlisted_bonds_but_not_for_what_was_paid_before(desk):
    short, past = Office(desk, (A, B)), Office(desk, series="02")
    short.approve()
    past.approve(already_paid=True)
    assert (still_to_come(*coupon(short)), still_to_come(*coupon(past))) == (29920, 0)


def test_what_the_guarantor_pays_is_not_awaited_from_the_issuer(desk):
    office = Office(desk, guarantee={"cap": 1_000_000})
    office.record(ev.Missed(DUE, KEY, "made up"))
    office.approve(f"guarantee:{office.record(ev.Claims(DUE.replace(day=25), KEY, (tender(B),)))}")
    assert still_to_come(*coupon(office)) == 29920 - 17952
