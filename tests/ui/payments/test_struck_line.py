"""A statement's line that the bank never had. All data is made up."""

from tests.office import Office, credit


def test_it_is_struck_out_on_the_bank_page(user):
    office = Office(user.desk)
    office.load(credit(500, "18.12.2026", "Купон"))
    user.click("Bank")
    user.tab("Statements")
    user.pick("500.00")
    user.menu("Actions", "Strike it out…", user.submit("Strike it out", {"reason": "a faulty file"}))
    assert "Struck out" in user.rows()[0] and office.closing("2026-12-20") == {}
