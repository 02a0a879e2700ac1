"""Exact arithmetic on roubles. Division is done on integers, so nothing is rounded twice."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction

ZERO = Decimal("0.00")
KOPECK = Decimal("0.01")
HUNDRED = Decimal(100)


def divide(numerator: int, denominator: int, places: int = 2) -> Decimal:
    """The quotient to `places` decimals, a half going away from zero."""
    units = (abs(numerator) * 10**places * 2 + denominator) // (denominator * 2)
    return Decimal(f"{-units if numerator < 0 else units}e-{places}")


def divide_down(numerator: int, denominator: int, places: int = 2) -> Decimal:
    return Decimal(f"{numerator * 10**places // denominator}e-{places}")


def rounded(value: Fraction | Decimal, places: int = 2) -> Decimal:
    return divide(*value.as_integer_ratio(), places)


def percent_of(amount: Decimal, percent: Decimal, places: int = 2) -> Decimal:
    a, b = amount.as_integer_ratio()
    c, d = percent.as_integer_ratio()
    return divide(a * c, b * d * 100, places)


def share(amount: Decimal, part: int, whole: int) -> Decimal:
    a, b = amount.as_integer_ratio()
    return divide(a * part, b * whole)


def total(amounts: Iterable[Decimal]) -> Decimal:
    return sum(amounts, ZERO)


def to_kopecks(amount: Decimal) -> int:
    return int(amount * HUNDRED)


def from_kopecks(kopecks: int) -> Decimal:
    return kopecks * KOPECK if kopecks else ZERO


def is_whole_kopecks(amount: Decimal) -> bool:
    return amount == rounded(amount)


def pro_rata(asked: Sequence[int], limit: int, *, largest: bool = False) -> list[int]:
    """Cut to whole units within a limit: rounded down, or with what that leaves going to the largest remainders."""
    whole = sum(asked)
    if whole <= limit:
        return list(asked)
    if largest:
        return _by_largest_remainders(asked, limit)
    return [units * limit // whole for units in asked]


def _by_largest_remainders(weights: Sequence[int], units: int) -> list[int]:
    whole = sum(weights)
    shares = [weight * units // whole for weight in weights]
    for place in sorted(range(len(weights)), key=lambda at: -(weights[at] * units % whole))[: units - sum(shares)]:
        shares[place] += 1
    return shares


def apportion(amount: Decimal, weights: Sequence[Decimal]) -> list[Decimal]:
    """Shares of the amount that add up to it exactly."""
    if len(weights) == 1:
        return [amount]
    if not amount:
        return [ZERO] * len(weights)
    return list(map(from_kopecks, _by_largest_remainders(list(map(to_kopecks, weights)), to_kopecks(amount))))


def share_out(amount: Decimal, weights: Sequence[Decimal], caps: Sequence[Decimal]) -> list[Decimal]:
    """Pro rata, but nobody gets more than their cap: what that frees goes to the rest."""
    shares = [ZERO] * len(weights)
    sharing = [place for place, cap in enumerate(caps) if cap > 0]
    while sharing:
        offered = dict(zip(sharing, apportion(amount, [weights[place] for place in sharing]), strict=True))
        capped = [place for place in sharing if offered[place] > caps[place]]
        if not capped:
            return [offered.get(place, share) for place, share in enumerate(shares)]
        for place in capped:
            shares[place] = caps[place]
            amount -= caps[place]
        sharing = [place for place in sharing if not shares[place]]
    return shares
