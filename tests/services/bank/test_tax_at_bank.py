"""One payment to the tax account for two issues. Each withholds 389 + 1,167 on 21.09."""

from decimal import Decimal as D

import pytest

from bondoffice.core.accounts.turnover import Slice
from bondoffice.core.common.problems import InputError
from bondoffice.core.parties.banking import Banking
from bondoffice.services.accounts.turnover import by_account
from bondoffice.services.bank import hand_marks, matching_by_hand, statements
from bondoffice.services.bank.matching_by_hand import match_as_tax
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.money_in import record_money_in
from bondoffice.services.upkeep import book_check
from tests.office import OURS, Office
from tests.support import day

PAID = day("2026-09-28")
TAX = 778 + 2334  # 13% of 5,984 and of 17,952


@pytest.fixture
def both(desk):
    offices = [Office(desk, tax_agent=True, series=series) for series in ("01", "02")]
    for office in offices:
        office.pay(with_tax=False)
    return offices


def load(office, amount):
    keys = {"Номер": 40, "Сумма": D(amount), "ДатаСписано": "28.09.2026", "ПлательщикСчет": OURS}
    (verdict,) = office.load(keys | {"ПолучательСчет": Banking().treasury.account, "НазначениеПлатежа": "ЕНП"})
    return verdict, statements.lines_between(office.desk, PAID, PAID)[0].line.id


def moved(desk):
    sheet = by_account(desk, Slice(PAID, PAID))
    assert not any(item.faults for item in book_check.checks(desk))
    return {name: own.debit - own.credit for name, own in sheet.items() if own.debit != own.credit}


def left(desk):
    return sum(debt.left for debt in ledger.tax_owed(desk).debts)


def test_it_waits_stops_a_second_payment_and_can_be_taken_back(desk, both):
    verdict, line = load(both[0], TAX)
    assert verdict == "unmatched"
    assert both[0].export("2026-09-29", with_tax=True) == []
    match_as_tax(desk, line)
    assert (left(desk), moved(desk)) == (0, {"bank": -TAX, "tax": TAX})
    with pytest.raises(InputError, match="already matched"):
        match_as_tax(desk, line)
    matching_by_hand.take_back_match(desk, line, "made up")
    assert (left(desk), moved(desk)) == (TAX, {"bank": -TAX, "unexplained": TAX})


def test_it_confirms_marks_by_hand_and_moves_the_bank_once(desk, both):
    hand_marks.mark_tax_paid(desk, [office.obligation() for office in both], PAID)
    verdict, line = load(both[0], TAX)
    match_as_tax(desk, line)
    assert (verdict, left(desk), moved(desk)) == ("unmatched", 0, {"bank": -TAX, "tax": TAX})


@pytest.mark.parametrize(
    ("amount", "owed", "expected"),
    [(100_000, 0, {"tax": TAX, "other": 100_000 - TAX}), (2000, TAX - 2000, {"tax": 2000})],
)
def test_with_the_companys_own_taxes_or_in_part(desk, both, amount, owed, expected):
    match_as_tax(desk, load(both[0], amount)[1])
    assert (left(desk), moved(desk)) == (owed, {"bank": -amount, **expected})


def test_the_stop_holds_while_a_payment_is_funded_in_part(desk, both):
    _verdict, line = load(both[0], TAX)
    record_money_in(desk, both[0].issue, both[0].issue.payment("coupon:1"), PAID, D(20_000))
    assert both[0].export("2026-09-29", with_tax=True) == []
    match_as_tax(desk, line)
    assert left(desk) == 0
