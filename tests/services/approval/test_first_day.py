"""Moving in while a payment is already under way. All data is made up."""

import random
from dataclasses import replace
from decimal import Decimal as D

import pytest

from bondoffice.core.life import events as ev
from bondoffice.core.tax.rates import Opening
from bondoffice.demo.book import US
from bondoffice.demo.made_up import made_up_account
from bondoffice.reports.duties.agenda import duty_text
from bondoffice.reports.holders.holder_card import card_report
from bondoffice.reports.reference.history import change_text
from bondoffice.reports.tax.tax_year import remarks_on
from bondoffice.services.accounts.accounting import approved_report
from bondoffice.services.approval import approval
from bondoffice.services.book.settings import save_settings
from bondoffice.services.duties import agenda
from bondoffice.services.holders.holder_card import holder_card
from bondoffice.services.holders.holder_identity import save_openings
from bondoffice.services.ledger import ledger
from bondoffice.services.registers.register_doubts import changed_since_approval
from bondoffice.services.tax.register_tax import tax_out_of_date
from bondoffice.services.tax.tax_year import halves_of
from bondoffice.services.upkeep import book_check
from tests.office import KEY, A, B, C, Office, credit, debit, returned
from tests.services.approval.test_past_payments import listed, offices, scale
from tests.services.tax.test_one_rule import to_settle
from tests.support import TODAY, day

NEXT, LAST = "coupon:2", "coupon:4"


@pytest.mark.parametrize("seed", range(8))
def test_a_register_that_is_not_sent_yet_is_taxed_on_the_past_recorded_after_it(desk, seed):
    chance, both = random.Random(seed), offices(desk)
    past = [(office, coupon, chance.randint(5000, 30_000)) for coupon in (1, 2, 3) for office in both]
    steps = chance.sample(past, 6)
    steps.insert(chance.randrange(6), None)
    for step in steps:
        if step is None:
            listed(both[0], 4, 20_000)
            both[0].approve(LAST)
            continue
        office, coupon, bonds = step
        listed(office, coupon, bonds)
        office.approve(f"coupon:{coupon}", already_paid=True)
    earned, coupon = sum(D("29.92") * bonds for _office, _coupon, bonds in past), D("29.92") * 20_000
    assert tax_out_of_date(desk, both[0].standing(LAST)) == []
    sent = both[0].export("2026-12-21")
    assert sent[0].amount == coupon - (scale(earned + coupon) - scale(earned))
    both[0].load(*(debit(order, "21.12.2026") for order in sent))
    assert (both[0].standing(LAST).state, both[0].balance(A).owed) == ("paid", 0)
    assert not any(
        duty.kind in ("tax-in-excess", "tax-not-withheld", "excess-tax") for duty, _state in agenda.to_do(desk)
    )
    assert not any(item.faults for item in book_check.checks(desk))


def test_a_corrected_record_leaves_an_unsent_register_as_approved_and_says_so(desk):
    office = offices(desk)[0]
    for coupon in (1, 2):
        listed(office, coupon, 60_000)
    office.approve(already_paid=True)
    office.approve(NEXT)
    listed(office, 1, 10_000)
    office.approve(already_paid=True)
    # 2,094,400 is all at 13%, and the second coupon had 1,190,400 at 15%.
    assert tax_out_of_date(desk, office.standing(NEXT)) == [f"{A.name}: 23,808.00\xa0₽ too much"]


def test_earlier_income_entered_after_approval_is_named_until_the_register_is_approved_again(desk):
    office = Office(desk, tax_agent=True)
    office.approve()
    save_openings(desk, office.holder_id(A), [Opening(2026, D(2_400_000), D(312_000))])
    # 15% of 2,992 is 449, and 13% was 389.
    assert tax_out_of_date(desk, office.standing()) == [f"{A.name}: 60.00\xa0₽ too little"]
    approval.cancel_register(desk, ledger.active_registers(desk, office.id)[-1], "made up")
    office.approve()
    assert (tax_out_of_date(desk, office.standing()), office.balance(A).tax) == ([], 449)


def test_a_depositorys_position_is_no_difference_from_what_was_settled_outside_the_book(desk):
    office = Office(desk, (), role="depository")
    agenda.settle_before(desk, office.id, TODAY)
    (duty,) = [duty for duty, _state in agenda.to_do(desk) if duty.kind == "payment"]
    assert "our position is not entered" in duty_text(duty)
    office.change("13")
    for bonds in (10, 100):  # a slip, and its correction
        office.record(ev.Position(day("2026-09-01"), bonds))
    assert office.standing().unapproved == 100 * (D("32.41") - D("29.92"))
    office.change("12")
    assert (office.standing().state, office.today()) == ("paid", {})


def test_a_position_that_changes_under_a_sum_marked_by_hand_is_a_difference(desk):
    office = Office(desk, (), role="depository", position=100)
    (duty,) = [d for d in agenda.duties_of(desk, office.issue) if d.key == f"payment/{KEY}"]
    agenda.mark_done(desk, [duty], TODAY)
    office.record(ev.Position(day("2026-09-01"), 150))
    assert office.standing().unapproved == 1496
    agenda.mark_done(desk, [duty], TODAY)
    assert change_text(desk.history()[0].changes[-1]).endswith("outside the book, ₽: 1,496.00")


def test_a_changed_account_stays_flagged_through_a_correction_for_others(desk, monkeypatch):
    office = Office(desk)
    office.approve()
    office.set_account(A, 77)
    office.list(A, B._replace(quantity=650), C._replace(quantity=250))
    monkeypatch.setattr("bondoffice.store.ledger.registers.now", lambda: "2099-01-01T00:00:00+03:00")
    office.approve()
    assert [line.split(":")[0] for line in changed_since_approval(desk, office.standing())] == [A.name]


def test_money_that_never_left_is_held_and_not_called_returned(desk):
    office = Office(desk)
    office.load(returned(office.pay()[0]))
    office.list(A, B, C, key=NEXT)
    office.approve(NEXT)
    summaries = [office.standing(key).record.summary for key in (KEY, NEXT)]
    assert [(item.held, item.returned) for item in summaries] == [(2992, 2992), (2992, 0)]
    office.set_account(A)
    assert office.standing(NEXT).record.summary.held == 0


def test_a_corrected_record_keeps_the_depositorys_account_of_its_day(desk):
    office = Office(desk, role="issuer")
    office.approve(already_paid=True)
    office.approve(NEXT)
    party = next(item for item in US.counterparties if item.kind == "depository")
    account = made_up_account("40701", 5)
    save_settings(desk, replace(US, counterparties=(replace(party, payee=party.payee._replace(account=account)),)))
    assert office.standing(NEXT).record.changes == [f"Payee: {party.payee.account} → {account}"]
    office.change("13")
    (line,) = office.approve(already_paid=True).lines
    assert (line.line.holder.account, line.line.gross, office.standing().state) == (party.payee.account, 2490, "paid")


def test_a_correction_with_nothing_to_send_stays_on_the_depositorys_paid_account(desk):
    office = Office(desk, role="issuer")
    (order,) = office.pay()
    party = next(item for item in US.counterparties if item.kind == "depository")
    moved = replace(party, payee=party.payee._replace(account=made_up_account("40701", 5)))
    save_settings(desk, replace(US, counterparties=(moved,)))
    office.change("11")
    (line,) = office.approve().lines
    assert (line.line.holder.account, line.line.gross) == (order.payee.account, 27_420 - 29_920)


@pytest.mark.parametrize(
    ("ours", "purpose", "amount", "verdict"),
    [
        (True, "Купон по 4-01-00000-R", 2992, "money-in"),
        (True, "Купон", 2992, "unmatched"),
        (True, "Купон по 4-01-00000-R", 2991, "unmatched"),
        (False, "Купон по 4-01-00000-R", 2992, "unmatched"),
    ],
)
def test_the_central_depositorys_money_matches_if_it_names_the_issue(desk, ours, purpose, amount, verdict):
    office = Office(desk, (A,), role="depository", position=100, registration_number="4-01-00000-R")
    account = US.counterparty("depository").account if ours else made_up_account("40701", 5)
    assert office.load(credit(amount, "21.09.2026", purpose, account)) == [verdict]
    assert office.turnover("issuers" if verdict == "money-in" else "unexplained") == -amount


def test_tax_on_companies_is_told_apart_with_its_own_day(desk):
    Office(desk, (A, B._replace(tax_status="foreign-company"), C), tax_agent=True).pay()
    # 25% of 17,952.
    (remark,) = remarks_on(halves_of(desk, 2026), D(0))
    assert "4,488.00\xa0₽ by 28.10.2026" in remark


def test_a_new_account_is_noted_only_on_the_register_whose_money_goes_there(desk):
    def noted():
        reports = (approved_report(desk, item)[1] for item in ledger.active_registers(desk, office.id))
        return [any(account in note for note in report.notes) for report in reports]

    office = Office(desk)
    first = office.pay()[0]
    account = office.set_account(A, 77)
    office.change("13")
    office.pay()
    assert noted() == [False, True]
    office.load(returned(first))
    office.set_account(A, 77)
    assert noted() == [True, True]


def test_tax_withheld_too_little_leaves_today_when_a_payment_makes_it_up(desk):
    office, _other = offices(desk)
    for coupon in (1, 2, 3):
        listed(office, coupon, 60_000)
    office.pay(NEXT, "2026-06-22")
    office.approve(already_paid=True)
    assert to_settle(desk) == {"tax-not-withheld": 23_808}
    # 3,590,400 bears 490,560, and each half alone bore 233,376.
    card = holder_card(desk, office.holder_id(A))
    assert "not yet withheld: 23,808.00" in card_report(card).notes[0]
    office.approve("coupon:3")
    assert (to_settle(desk), holder_card(desk, card.id).tax_gap(2026)) == ({}, 0)
    approval.cancel_register(desk, ledger.active_registers(desk, office.id, "coupon:3")[-1], "made up")
    assert to_settle(desk) == {"tax-not-withheld": 23_808}
