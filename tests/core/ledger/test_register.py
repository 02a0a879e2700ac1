"""A made-up list against an issue of 1,000 bonds that pays 29.92 on each."""

from decimal import Decimal as D

import pytest

from bondoffice.core.ledger.register import SHORT, build_register, of_another_day, reconcile
from tests.ledger_facts import COUPON, sep
from tests.office import KEY, A, B, C, terms
from tests.support import resolved

ISSUER, DEPOSITORY = C._replace(name='ООО "Условный эмитент"', own=True), {"role": "depository", "position": 700}


@pytest.mark.parametrize(
    ("changes", "third", "principal", "sums", "listed"),
    [
        ({}, C, 0, [2992, 17952, 8976], 1000),
        ({}, C, 250, [27992, 167952, 83976], 1000),
        ({}, ISSUER, 250, [27992, 167952, 0], 700),
        ({"issuer_inn": C.inn}, C, 0, [2992, 17952, 0], 700),
    ],
)
def test_a_line_multiplies_the_rounded_sum_and_own_bonds_earn_nothing(changes, third, principal, sums, listed):
    register = build_register(terms(**changes), COUPON._replace(principal=D(principal)), [A, B, third])
    assert ([line.gross for line in register.lines], register.listed, register.totals.net) == (sums, listed, sum(sums))


@pytest.mark.parametrize(
    ("changes", "third", "problems"),
    [
        ({}, [C], []),
        ({}, [ISSUER], []),
        ({}, [C._replace(quantity=299)], [(SHORT, "warning")]),
        ({}, [C._replace(quantity=301)], [("holders", "error")]),
        ({}, [ISSUER._replace(quantity=301)], [("holders", "error")]),
        ({}, [C._replace(own=True)], [("holders", "warning")]),
        ({}, [C._replace(qualified=False)], []),
        ({"qualified_only": True}, [C._replace(qualified=False)], [("holders", "warning")]),
        (DEPOSITORY, [], []),
        (DEPOSITORY, [C._replace(quantity=1)], [("position", "error")]),
        (DEPOSITORY | {"position": 701}, [], [("position", "error")]),
    ],
)
def test_a_list_is_reconciled(changes, third, problems):
    issue = resolved(terms(**changes))
    found = reconcile(issue, issue.payment(KEY), [A, B, *third], exactly=True)
    assert [(problem.key, problem.severity) for problem in found] == problems


def test_a_list_is_of_the_record_date():
    assert [len(of_another_day(COUPON, day)) for day in (None, sep(17), sep(18), sep(21))] == [0, 1, 0, 1]
