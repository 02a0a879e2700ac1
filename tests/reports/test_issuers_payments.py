"""The table of one issuer's payments."""

from datetime import date
from decimal import Decimal

import pytest

from bondoffice.core.accounts.held import NO_PAYMENT, Held
from bondoffice.core.parties.issuers import Issuer
from bondoffice.reports.accounts.issuers import IssuersMoney, payments_report


@pytest.mark.parametrize(("movement", "left"), [("other", 1300), ("fee", 700), ("returned", 700)])
def test_a_row_shows_every_movement_behind_its_balance(movement, left):
    held = Held(received=Decimal(1000), free=Decimal(left), **{movement: Decimal(300)})
    day = date(2026, 12, 31)
    money = IssuersMoney(Issuer(name="Made-up issuer"), day, day, {NO_PAYMENT: held}, None, {})
    (row,) = payments_report(money, {}).rows
    assert list(row[3:]) == [1000, left - 1000, left]
