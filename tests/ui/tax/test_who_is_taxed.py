"""The questions about who is taxed, answered by clicks. The holders are made up."""

from bondoffice.services.tax.differences import mend_status
from tests.office import KEY, A, Office
from tests.services.tax.test_who_is_taxed import FOREIGN, NOMINEE, duties, redeeming
from tests.support import day


def test_the_answer_about_a_redemption_is_kept_in_the_terms(user):
    office = redeeming(user.desk)
    user.window.workspace.open_payment(office.id, KEY)
    user.click("Answer…", user.submit("Save", {"withhold_on_redemption": "Yes"}))
    user.start()
    user.window.workspace.open_payment(office.id, KEY)
    user.pick("133,890.00")
    user.expect("The whole sum of 1,029,920.00, less a documented cost of 0.00")
    user.click("Approve…", user.checked("Approve"))
    user.expect("Approved by")


def test_the_answers_about_holders_are_kept_in_the_list(user):
    hidden = FOREIGN._replace(tax_status="undisclosed", account=A.account)
    office = Office(user.desk, [NOMINEE, hidden], tax_agent=True, quantity=2000)
    user.window.workspace.open_payment(office.id, KEY)
    answers = {"line_0": "not ours to tax", "line_1": "Undisclosed company"}
    user.click("Approve…", user.submit("Save", answers), user.checked("Approve"))
    user.start()
    office.desk = user.desk
    (register,) = office.standing().record.registers
    assert (register.personal_tax, register.company_tax) == (0, 8976)


def test_a_request_for_a_refund_is_recorded_on_the_tax_page(user):
    office = Office(user.desk, [A._replace(quantity=1000, tax_status="foreign-person")], tax_agent=True)
    office.pay()
    mend_status(user.desk, office.holder_id(A), 2026, "resident-person", "made up")
    user.start(today=day("2026-10-06"))
    user.window.workspace.open_tax("to-settle", "2026")
    user.menu("Actions", "Request for a refund of tax…", user.submit("Save", {"day": "05.10.2026"}))
    user.start(today=day("2027-01-04"))
    assert [item[:2] for item in duties(user.desk, "tax-refund")] == [(day("2027-01-05"), 5086)]
    user.pick("Refund tax on request", double=True)
    user.expect(A.name)
