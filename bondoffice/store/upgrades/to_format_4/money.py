"""Sums, which are kopecks in tables and roubles in JSON."""

from collections.abc import Sequence
from decimal import Decimal


def to_kopecks(roubles: Decimal | str) -> int:
    return int(Decimal(roubles) * 100)


def from_kopecks(kopecks: int) -> Decimal:
    return Decimal(kopecks).scaleb(-2)


def split(amount: int, weights: Sequence[int]) -> list[int]:
    """By the largest remainders."""
    if len(weights) == 1 or not any(weights):
        return [amount, *(0 for _weight in weights[1:])]
    if amount < 0:
        return [-part for part in split(-amount, weights)]
    whole = sum(weights)
    parts = [weight * amount // whole for weight in weights]
    for place in sorted(range(len(weights)), key=lambda at: -(weights[at] * amount % whole))[: amount - sum(parts)]:
        parts[place] += 1
    return parts
