"""The made-up leasing company of the reference material: its 14 issues and their deals."""

from datetime import date
from decimal import Decimal as D


def _fixed(*ranges):
    return "".join(f'[[coupons]]\nfirst = {a}\nlast = {b}\nkind = "fixed"\nrate = "{rate}"\n' for a, b, rate in ranges)


def _floating(count, spread):
    lag = 'lag = 7\nlag_unit = "calendar"\n'
    return f'[[coupons]]\nfirst = 1\nlast = {count}\nkind = "key-rate-daily"\nspread = "{spread}"\n{lag}'


def _parts(percent, coupons):
    return "".join(f'[[amortisations]]\ncoupon = {number}\npercent = "{percent}"\n' for number in coupons)


def _put(coupon):
    return f"[[puts]]\ncoupon = {coupon}\nwindow_days = 5\npurchase_day = 3\n"


# Start, bonds, days in a period, periods, costs, and the rest of the terms.
ISSUES = {
    "БО-01": ("2021-04-15", 500_000, 182, 14, 6_250_000, _fixed((1, 14, "10.5"))),
    "БО-02": ("2022-02-10", 700_000, 91, 20, 8_400_000, _fixed((1, 20, "12.25")) + _parts("12.5", range(13, 20))),
    "001Р-01": ("2022-09-20", 1_000_000, 30, 60, 12_000_000, _fixed((1, 60, "13.5")) + _parts(2, range(11, 60))),
    "001Р-02": ("2023-03-14", 1_500_000, 30, 48, 16_500_000, _fixed((1, 48, 13)) + _parts("2.77", range(13, 48))),
    "001Р-03": ("2023-06-27", 2_000_000, 91, 20, 21_000_000, _fixed((1, 8, "12.4"), (9, 16, 21)) + _put(8) + _put(16)),
    "001Р-04": (
        *("2023-11-21", 1_200_000, 30, 48, 13_200_000),
        _fixed((1, 12, 17), (13, 24, 16), (25, 48, 15)) + _parts(25, (39, 42, 45)),
    ),
    "001Р-05": ("2024-04-18", 2_500_000, 30, 36, 25_000_000, _floating(36, "2.5")),
    "001Р-06": ("2024-09-05", 1_000_000, 30, 48, 11_000_000, _floating(48, "3.75") + _parts(5, range(29, 48))),
    "001Р-07": ("2025-02-25", 800_000, 30, 36, 12_000_000, _fixed((1, 36, "25.5"))),
    "002Р-01": ("2025-07-10", 3_000_000, 30, 36, 33_000_000, _fixed((1, 36, "19.75")) + _parts(4, range(12, 36))),
    "002Р-02": ("2025-11-18", 1_500_000, 30, 36, 15_000_000, _floating(36, 4)),
    "002Р-03": ("2026-03-17", 2_000_000, 30, 60, 20_000_000, _fixed((1, 18, 18)) + _put(18)),
    "002Р-04": ("2026-06-09", 1_000_000, 30, 36, 14_000_000, _fixed((1, 36, "17.5")) + _parts(25, (27, 30, 33))),
    "002Р-05": ("2026-12-03", 1_500_000, 91, 12, 15_750_000, _fixed((1, 12, "16.25"))),
}
DEALS = (
    ("001Р-03", date(2025, 6, 27), "bought", 420_000, D(100)),
    ("001Р-03", date(2025, 10, 15), "resold", 300_000, D("101.2")),
    ("002Р-04", date(2026, 6, 9), "placed", 400_000, D(100)),
    ("002Р-04", date(2026, 7, 21), "placed", 250_000, D("99.5")),
    ("002Р-04", date(2026, 9, 15), "placed", 200_000, D("98.8")),
    ("002Р-04", date(2026, 10, 20), "placed", 150_000, D(99)),
)


def _number(series):
    return f"4B02-{series[-2:]}-00000-R" + ("" if series.startswith("БО") else f"-{series[:3]}P")


def add_issues(book, folder):
    """Their ids, by series."""
    ids = {}
    for series, (start, bonds, days, count, costs, rest) in ISSUES.items():
        path = folder / "issue.toml"
        path.write_text(
            f'format = 1\nissuer = "ООО «Условный Лизинг»"\nseries = "{series}"\nface = 1000\nquantity = {bonds}\n'
            f'role = "issuer"\nstart = {start}\nregistration_number = "{_number(series)}"\n'
            f"[periods]\ncount = {count}\ndays = {days}\n"
            f"[placement]\ncosts = {costs}\n{rest}",
            encoding="utf-8",
        )
        ids[series] = book.save_issue(path)
    for series, *deal in DEALS:
        book.record_deal(ids[series], *deal)
    return ids
