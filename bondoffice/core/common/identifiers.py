"""Checks of Russian identifiers. Each returns the cause and the cure, or None for a sound value.

An ИНН or an account may be checked for every line of a register, so their arithmetic is spelled out on bytes.
"""

import re
from functools import lru_cache

from bondoffice.i18n import _

_LOOK_ALIKES = str.maketrans("АВЕКМНОРСТУХ", "ABEKMHOPCTYX")
_KPP = re.compile(r"[0-9]{4}[0-9A-Z]{2}[0-9]{3}")
_ISIN = re.compile(r"[A-Z]{2}[A-Z0-9]{9}[0-9]")
_REGISTRATION = re.compile(
    r"[46][A-Z0-9]{0,3}-[0-9]{2,4}-[0-9]{5}-[A-Z](-[0-9]{3}[A-Z])?(-[0-9]{2}[A-Z])?"  # a company
    r"|[46][A-Z0-9]{7,11}B([0-9]{3}[A-Z])?"  # a bank
    r"|[0-9]{5}RMFS|RU[0-9]{5}[A-Z]{3}[0-9]"  # the state, a region
)
_ZERO = ord("0")


def _digits(text: str, *lengths: int) -> bool:
    return len(text) in lengths and text.isascii() and text.isdigit()


def _inn_agrees(text: str) -> bool:
    # The byte of a digit is its value plus 48, hence 48 times the sum of the weights comes off.
    if len(text) == 10:
        a, b, c, d, e, f, g, h, i, j = text.encode()
        return (2 * a + 4 * b + 10 * c + 3 * d + 5 * e + 9 * f + 4 * g + 6 * h + 8 * i - 48 * 51) % 11 % 10 == j - _ZERO
    a, b, c, d, e, f, g, h, i, j, k, m = text.encode()
    first = 7 * a + 2 * b + 4 * c + 10 * d + 3 * e + 5 * f + 9 * g + 4 * h + 6 * i + 8 * j - 48 * 58
    second = 3 * a + 7 * b + 2 * c + 4 * d + 10 * e + 3 * f + 5 * g + 9 * h + 4 * i + 6 * j + 8 * k - 48 * 61
    return first % 11 % 10 == k - _ZERO and second % 11 % 10 == m - _ZERO


def inn_problem(text: str) -> str | None:
    if not (len(text) in (10, 12) and text.isascii() and text.isdigit()):
        return _("An INN has 10 digits for a company or 12 for a person. Check “{value}”.", value=text)
    if not _inn_agrees(text) or not text.strip("0"):
        return _("INN {value} fails its check digit. Look for a mistyped digit.", value=text)
    return None


def kpp_problem(text: str) -> str | None:
    if _KPP.fullmatch(text):
        return None
    return _("A KPP is 4 digits, 2 digits or Latin capitals, and 3 digits. Check “{value}”.", value=text)


def bic_problem(text: str) -> str | None:
    return None if _digits(text, 9) else _("A BIC has 9 digits. Check “{value}”.", value=text)


def fold_isin(text: str) -> str:
    """Capitals with no spaces, and Latin letters for the Cyrillic ones that look the same."""
    return "".join(text.split()).upper().translate(_LOOK_ALIKES)


def isin_problem(text: str) -> str | None:
    from stdnum import isin

    folded = fold_isin(text)
    if not _ISIN.fullmatch(folded):
        return _("An ISIN is 2 letters, 9 letters or digits, and a check digit. Check “{value}”.", value=text)
    if not isin.is_valid(folded):
        return _("ISIN {value} fails its check. Look for a mistyped character.", value=text)
    return None


def ogrn_problem(text: str) -> str | None:
    if not _digits(text, 13, 15):
        return _("An OGRN has 13 digits, or 15 for a sole trader. Check “{value}”.", value=text)
    # stdnum leaves out the last step for 15 digits, and so rejects some real numbers.
    if text[0] == "0" or int(text[:-1]) % (len(text) - 2) % 10 != int(text[-1]):
        return _("OGRN {value} fails its check digit. Look for a mistyped digit.", value=text)
    return None


def registration_problem(text: str) -> str | None:
    """Only the shape can be checked, so callers warn and never block."""
    if _REGISTRATION.fullmatch(fold_isin(text)):
        return None
    return _(
        "“{value}” does not look like a registration number such as 4-01-36124-R. Compare it with the issue decision.",
        value=text,
    )


@lru_cache(maxsize=8192)
def _prefix_sums(bic: str) -> tuple[int, int] | None:
    """What a БИК adds to the key of a client's account, and of the bank's own at the Bank of Russia."""
    if not _digits(bic, 9):
        return None
    return 7 * int(bic[6]) + int(bic[7]) + 3 * int(bic[8]), int(bic[4]) + 3 * int(bic[5])


def account_problem(account: str, bic: str) -> str | None:
    """For correspondent accounts too. Without a well-formed БИК only the length can be checked."""
    if not (len(account) == 20 and account.isascii() and account.isdigit()):
        return _("An account has 20 digits. Check “{value}”.", value=account)
    prefix = _prefix_sums(bic)
    if prefix is None or account.startswith("03"):  # treasury accounts have no key
        return None
    a, b, c, d, e, f, g, h, i, j, k, m, n, o, p, q, r, s, t, u = account.encode()
    weighted = 7 * (a + d + g + j + n + q + t) + b + e + h + k + o + r + u + 3 * (c + f + i + m + p + s) - 48 * 74
    client, bank = prefix
    if bic.endswith(("000", "001", "002")) and not (weighted + bank) % 10:
        return None  # a unit of the Bank of Russia keys its clients' accounts as it does banks'
    if (weighted + (bank if account.startswith(("30101", "40102")) else client)) % 10:
        return _("Account {value} does not agree with BIC {bic}. Check both.", value=account, bic=bic)
    return None
