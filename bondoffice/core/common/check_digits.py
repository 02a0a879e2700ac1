"""The check digits of many identifiers at once. Where a batch is not all sound, `identifiers` says what is wrong."""

from collections.abc import Sequence
from functools import cache
from operator import add

_COMPANY = (2, 4, 10, 3, 5, 9, 4, 6, 8)
_INN_WEIGHTS: dict[int, list[tuple[int, ...]]] = {10: [_COMPANY], 12: [(7, *_COMPANY), (3, 7, *_COMPANY)]}
_ACCOUNT_AND_BIC = (*(7, 1, 3) * 6, 7, 1, 0, 0, 0, 0, 0, 0, 7, 1, 3)
_BANKS_OWN = ("30101", "40102")  # keyed by other digits of the БИК


@cache
def _products(weight: int, modulus: int) -> bytes:
    return bytes((byte - ord("0")) * weight % modulus for byte in range(256))


@cache
def _as_digits(modulus: int) -> bytes:
    return bytes(ord("0") + byte % modulus % 10 for byte in range(256))


def _keys(digits: bytes, width: int, weights: Sequence[int], modulus: int) -> bytes:
    """Of each number of that width. One long integer holds every sum, each in a byte that it cannot overflow."""
    places = (digits[place::width].translate(_products(weight, modulus)) for place, weight in enumerate(weights))
    return sum(map(int.from_bytes, places)).to_bytes(len(digits) // width).translate(_as_digits(modulus))


def are_sound_inns(texts: Sequence[str]) -> bool:
    for width in set(map(len, texts)):
        alike = [text for text in texts if len(text) == width]
        digits = "".join(alike).encode(errors="replace")
        if width not in _INN_WEIGHTS or not digits.isdigit() or "0" * width in alike:
            return False
        if any(_keys(digits, width, weights, 11) != digits[len(weights) :: width] for weights in _INN_WEIGHTS[width]):
            return False
    return True


def are_sound_client_accounts(accounts: Sequence[str], bics: Sequence[str]) -> bool:
    if set(map(len, accounts)) != {20} or set(map(len, bics)) != {9}:
        return False
    digits, apart = "".join(map(add, accounts, bics)).encode(errors="replace"), " ".join(["", *accounts])
    if not digits.isdigit() or any(f" {start}" in apart for start in _BANKS_OWN):
        return False
    return not _keys(digits, len(_ACCOUNT_AND_BIC), _ACCOUNT_AND_BIC, 10).strip(b"0")
