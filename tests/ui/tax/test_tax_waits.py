"""What the Bank page says of tax that cannot go yet. All data is made up."""

from tests.office import A
from tests.services.tax.test_to_recover import AWAY, corrected


def test_tax_to_recover_waits_for_the_holder(user):
    corrected(user.desk, A, AWAY, "2026-12-10")
    user.click("Bank")
    user.expect("Tax of 509.00 ₽ waits for the holders to give it back")
    assert "can be paid" not in user.text()
