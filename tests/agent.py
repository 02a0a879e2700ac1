"""A made-up agent's September: 29,920 comes in, A (a person) and two companies are paid, and B's money comes back."""

from dataclasses import replace
from decimal import Decimal as D

from bondoffice.demo.made_up import made_up_inn
from bondoffice.services.issues.issuers import get_issuer, save_issuer
from bondoffice.services.ledger.money_in import record_money_in
from tests.office import KEY, A, B, C, Office, debit, returned
from tests.support import day

SEPTEMBER, OCTOBER = (day("2026-09-01"), day("2026-09-30")), (day("2026-10-01"), day("2026-10-31"))


def september(desk):
    office = Office(desk, (A, B, C._replace(tax_status="resident-company")), tax_agent=True, issuer_inn=made_up_inn(1))
    details = {"contract_number": "7-А", "contract_date": day("2026-06-01"), "signer_post": "Директор"}
    save_issuer(desk, replace(get_issuer(desk, office.issue.issuer_id), **details))
    record_money_in(desk, office.issue, office.issue.payment(KEY), day("2026-09-18"), D(29920))
    sent = {order.amount: order for order in office.send(with_tax=True)}
    office.load(*(debit(sent[amount]) for amount in (2603, 17952, 8976)))
    office.load(returned(sent[17952]), debit(sent[389], "28.09.2026"))
    return office


def pay_b_in_october(office):
    office.set_account(B, 77)
    office.load(*(debit(order, "05.10.2026") for order in office.export("2026-10-05")))
