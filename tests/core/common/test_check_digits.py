"""A batch passes exactly when each of its numbers does, by stdnum and by the rule spelled out."""

import random

import pytest
from stdnum.ru import inn

from bondoffice.core.common.check_digits import are_sound_client_accounts, are_sound_inns


def digits(chance, length):
    return "".join(chance.choices("0123456789", k=length))


def sound_inn(chance):
    if chance.random() < 0.5:
        return (start := "7" + digits(chance, 8)) + inn.calc_company_check_digit(start)
    return (start := "5" + digits(chance, 9)) + inn.calc_personal_check_digits(start)


def is_keyed(account, bic):
    return not sum(int(digit) * weight for digit, weight in zip(bic[6:] + account, [7, 1, 3] * 8, strict=False)) % 10


def mistyped(chance, text):
    place = chance.randrange(len(text))
    return text[:place] + digits(chance, 1) + text[place + 1 :]


@pytest.mark.parametrize("seed", range(4))
def test_one_mistyped_inn_fails_its_batch(seed):
    chance = random.Random(seed)
    for _batch in range(100):
        batch = [sound_inn(chance) for _line in range(chance.randint(1, 20))]
        assert are_sound_inns(batch)
        place = chance.randrange(len(batch))
        batch[place] = mistyped(chance, batch[place])
        assert are_sound_inns(batch) == inn.is_valid(batch[place])


@pytest.mark.parametrize(
    "odd", ["", "0000000000", "000000000000", "77000000４8", "770000004", "77000000 8", "\ud800" * 10]
)
def test_what_is_no_inn_fails_its_batch(odd):
    assert not are_sound_inns(["7700000048", odd])


@pytest.mark.parametrize("seed", range(4))
def test_one_mistyped_account_fails_its_batch(seed):
    chance = random.Random(seed)
    for _batch in range(100):
        bics = ["04" + digits(chance, 7) for _line in range(chance.randint(1, 20))]
        starts = ["40817" + digits(chance, 14) for _bic in bics]
        accounts = [
            next(start + last for last in "0123456789" if is_keyed(start + last, bic))
            for start, bic in zip(starts, bics, strict=True)
        ]
        assert are_sound_client_accounts(accounts, bics)
        place = chance.randrange(len(bics))
        accounts[place] = mistyped(chance, accounts[place])
        assert are_sound_client_accounts(accounts, bics) == is_keyed(accounts[place], bics[place])


@pytest.mark.parametrize(
    ("account", "bic"),
    [("4060281070000000002", "049805746"), ("40602810700000000025", ""), ("4060281070000000002５", "049805746")],
)
def test_what_is_no_account_fails_its_batch(account, bic):
    assert are_sound_client_accounts(["40602810700000000025"], ["049805746"])
    assert not are_sound_client_accounts(["40602810700000000025", account], ["049805746", bic])


def test_a_banks_own_account_is_not_keyed_as_a_clients():
    account = next(a for last in range(10) if is_keyed(a := f"3010181080000000074{last}", "049805746"))
    assert not are_sound_client_accounts([account], ["049805746"])
