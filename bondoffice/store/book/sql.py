"""Passing values to SQL as JSON."""

import json
from collections.abc import Iterable
from decimal import Decimal


def to_json(value: object) -> str:
    """Decimals and dates are written as text, never as floats."""
    return json.dumps(value, ensure_ascii=False, default=lambda x: f"{x:f}" if isinstance(x, Decimal) else str(x))


AMONG = "IN (SELECT value FROM json_each(?))"  # takes `among(values)`


def among(values: Iterable[object]) -> str:
    return json.dumps(list(values), ensure_ascii=False)
