"""The names under which a book remembers a payment or a line of a list. They are stored, so they never change."""

from datetime import date
from functools import cache
from typing import NamedTuple, NewType

# Only compared, never taken apart: a Payment says its own kind and coupon.
PaymentKey = NewType("PaymentKey", str)


@cache
def coupon_key(number: int) -> PaymentKey:
    return PaymentKey(f"coupon:{number}")


def put_key(coupon: int) -> PaymentKey:
    return PaymentKey(f"put:{coupon}")


def buyback_key(event_id: int) -> PaymentKey:
    return PaymentKey(f"buyback:{event_id}")


def demand_key(right_id: int, received: date | None = None) -> PaymentKey:
    """With a day, the demands received on it; without, all that come within the right's window."""
    return PaymentKey(f"demand:{right_id}:{received}" if received else f"demand:{right_id}")


def return_key(placed_on: date) -> PaymentKey:
    return PaymentKey(f"return:{placed_on}")


def guarantee_key(event_id: int) -> PaymentKey:
    return PaymentKey(f"guarantee:{event_id}")


class ListLine(NamedTuple):
    """A line of a list of demands or claims, counted from 1; with no line, the whole list."""

    event_id: int
    line: int | None = None

    def __str__(self) -> str:
        return f"{self.event_id}.{self.line}" if self.line else str(self.event_id)

    @classmethod
    def stored_as(cls, text: str) -> "ListLine":
        return cls(*map(int, text.split(".")))

    def covers(self, other: "ListLine") -> bool:
        return self.event_id == other.event_id and self.line in (None, other.line)
