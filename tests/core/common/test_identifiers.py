import pytest
from hypothesis import given
from hypothesis import strategies as st

from bondoffice.core.common import identifiers as ids


def digits(length):
    return st.text("0123456789", min_size=length, max_size=length)


@given(digits(17), digits(9).filter(lambda bic: int(bic[6:]) > 2))
def test_account_key_follows_the_rule(tail, bic):
    for account in (f"407{tail[:-1]}{last}" for last in range(10)):
        weighted = sum(int(digit) * weight for digit, weight in zip(bic[6:] + account, [7, 1, 3] * 8, strict=False))
        assert (ids.account_problem(account, bic) is None) == (weighted % 10 == 0)


@pytest.mark.parametrize(
    ("account", "bic"),
    [
        ("40602810700000000025", "049805746"),
        ("30101810800000000746", "049805000"),
        ("40102810445370000059", "017003983"),
        ("03100643000000018500", "017003983"),
        ("40602810700000000026", ""),
    ],
)
def test_sound_accounts(account, bic):
    assert ids.account_problem(account, bic) is None


@pytest.mark.parametrize(
    ("check", "sound", "faulty"),
    [
        (
            ids.inn_problem,
            ["7702165310", "500100732259"],
            ["7702165311", "500100732258", "0000000000", "", "77000000４8", "770000004"],
        ),
        (ids.kpp_problem, ["770101001", "7701AB001"], ["7701ab001", "77010100"]),
        (ids.bic_problem, ["017003983"], ["44525998", "04452599x"]),
        (ids.isin_problem, ["RU000A10A6V6", "ru000А10А6v6"], ["RU000A10A6V7", "RU000"]),
        (ids.ogrn_problem, ["1027700132195", "304770000000020"], ["1027700132196", "0" * 13, "12"]),
        (ids.registration_problem, ["4-01-36124-R", "4B02-05-60525-P-005P", "41501978B", "24019RMFS"], ["БО-01"]),
    ],
)
def test_shapes_and_check_digits(check, sound, faulty):
    assert [check(text) for text in sound] == [None] * len(sound)
    assert all(map(check, faulty))


def test_a_correspondent_account_has_its_own_key_whatever_it_starts_with():
    # The central depository's, from 4.5.2 of Magnit's issue decision.
    assert ids.corr_account_problem("30105810345250000505", "044525505") is None
    assert ids.corr_account_problem("30105810445250000505", "044525505")
    assert ids.corr_account_problem("40602810700000000025", "049805746")  # sound only as a client's
