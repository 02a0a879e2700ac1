"""Made-up holders for the demo and the benchmarks. Their identifiers pass the checks but name no one."""

import random
from itertools import cycle

from stdnum.ru import inn

from bondoffice.core.parties.holders import Holder, TaxStatus

BANK, BIC = "АО «Вымышленный банк»", "044525997"

_STATUSES: tuple[TaxStatus, ...] = (
    "resident-person",
    "resident-company",
    "resident-person",
    "nominee",
    "resident-person",
    "foreign-person",
    "resident-person",
)


def made_up_inn(number: int, *, person: bool = False) -> str:
    # No tax office has a number that starts with 00.
    if person:
        body = f"00{number + 10**7:08}"
        return body + str(inn.calc_personal_check_digits(body))
    body = f"00{number:07}"
    return body + str(inn.calc_company_check_digit(body))


def made_up_account(prefix: str, number: int) -> str:
    bank = "0" + BIC[4:6] if prefix == "30101" else BIC[6:]
    digits = f"{bank}{prefix}8100{number:011}"
    key = sum(int(digit) * weight for digit, weight in zip(digits, cycle((7, 1, 3)))) * 3 % 10
    return f"{prefix}810{key}{number:011}"


CORR_ACCOUNT = made_up_account("30101", 997)


def made_up_holders(count: int, bonds: int, seed: int = 1) -> list[Holder]:
    """Holders whose bonds add up to `bonds`."""
    cuts = sorted(random.Random(seed).sample(range(1, bonds), count - 1))
    holders = []
    for number, (low, high, status) in enumerate(zip([0, *cuts], [*cuts, bonds], cycle(_STATUSES)), 1):
        person = status.endswith("person")
        company = f"АО «Условный депозитарий {number}»" if status == "nominee" else f"ООО «Условная компания {number}»"
        holders.append(
            Holder(
                f"Условный владелец {number}" if person else company,
                high - low,
                made_up_inn(number, person=person),
                "" if person else "000001001",
                made_up_account("40817" if person else "40702", number),
                BIC,
                BANK,
                CORR_ACCOUNT,
                status,
            )
        )
    return holders
