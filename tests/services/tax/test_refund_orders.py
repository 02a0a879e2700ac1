"""The purpose of an order that gives tax back. All data is made up."""

from bondoffice.core.ledger.mentions import IssueFinder, coupon_named
from bondoffice.core.ledger.purposes import for_non_resident, purpose_of, refund_wording
from bondoffice.core.parties.banking import purpose_problem
from bondoffice.services.approval.settle_tax import settle_tax
from tests.office import A, B, C, Office, debit, returned
from tests.services.tax.test_tax_gaps import overtaxed
from tests.support import fixed, resolved

NUMBER = "4B02-01-00000-R-001P"
REFUND = "Возврат излишне удержанного налога: купон"


def test_a_refund_says_so_each_time_it_is_sent_and_its_lines_match(desk):
    office, _warnings = overtaxed(desk)
    office.change(registration_number=NUMBER)
    settle_tax(desk, office.holder_id(A), 2026)
    (order,) = office.export("2026-12-16", with_tax=False)
    purpose = purpose_of(order)
    assert purpose == f'{REFUND} 2 по облигациям ООО "Условный эмитент" 1 {NUMBER}. НДС не облагается'
    assert (coupon_named(purpose), IssueFinder(desk.issues()).named_in(purpose)) == (2, [office.issue])
    office.load(debit(order, "16.12.2026"))
    assert office.standing("coupon:2").state == "paid"
    office.load(returned(order, "17.12.2026"))
    office.set_account(A, 77)
    (again,) = office.export("2026-12-18", with_tax=False)
    assert (again.amount, purpose_of(again)) == (23_808, purpose)


def test_a_corrected_status_is_a_refund_and_more_bonds_are_a_top_up(desk):
    office = Office(desk, (A._replace(tax_status="foreign-person"), B, C), tax_agent=True)
    office.pay()
    office.list(A, B._replace(quantity=500), C._replace(quantity=400))
    office.approve()
    refund, top_up = sorted(office.export("2026-12-18", with_tax=False), key=lambda order: order.amount)
    assert (refund.amount, purpose_of(refund).startswith(f"{REFUND} 1")) == (898 - 389, True)
    assert purpose_of(top_up).startswith("Доплата")


def test_a_long_name_gives_way_to_the_number():
    issue = resolved(fixed(issuer="Общество «Очень длинное условное имя» " * 6, registration_number=NUMBER))
    purpose = for_non_resident(refund_wording(issue.terms, issue.payments[0]), "00000")
    assert (purpose_problem(purpose), NUMBER in purpose, coupon_named(purpose)) == (None, True, 1)
