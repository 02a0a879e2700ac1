from datetime import date, timedelta
from decimal import Decimal as D

import pytest

from bondoffice.core.common.problems import InputError
from bondoffice.core.market.workdays import holidays
from bondoffice.services.reference import reference, series
from tests.support import calendar_xml, day, shared

# The shipped rate is 14.25 from 22.06.2026 and 14.00 from 27.07.2026, and is known through 10.11.2026.


def table(first, last, rate, without=""):
    days = (day(first) + timedelta(n) for n in range((day(last) - day(first)).days + 1))
    return [(on, D(rate)) for on in days if on.weekday() < 5 and str(on) != without]


def type_in(desk, on, rate):
    reference.save_reference(desk, series.with_value(desk, "key-rate", series.RateEntry(day(on), D(rate))))


def since_june(proposal):
    return [(str(on), str(rate)) for on, rate in proposal.key_rates.rows.items() if on >= date(2026, 6, 1)]


def test_a_table_replaces_the_changes_in_its_range_and_no_others(desk):
    for on, rate in (("2026-11-01", "15"), ("2026-11-07", "16"), ("2026-11-11", "17"), ("2026-11-14", "18")):
        type_in(desk, on, rate)
    proposal, remark = series.with_table(desk, "key-rate", table("2026-11-02", "2026-11-13", "14.00"))
    assert since_june(proposal)[2:] == [("2026-11-01", "15"), ("2026-11-02", "14.00"), ("2026-11-14", "18")]
    assert (proposal.key_rates.known_through, remark) == (day("2026-11-13"), "")


@pytest.mark.parametrize(
    ("rows", "known", "remark"),
    [
        (table("2026-11-11", "2026-11-20", "14"), "2026-11-20", ""),
        (table("2026-11-12", "2026-11-20", "14"), "2026-11-10", "no rate for 11.11.2026"),
        (table("2026-11-02", "2026-11-20", "14", without="2026-11-17"), "2026-11-10", "no rate for 17.11.2026"),
        (table("2026-09-01", "2026-09-30", "14"), "2026-11-10", ""),
        (table("2026-11-11", "2026-12-25", "14"), "2026-12-20", ""),
        ([(day("2026-07-24"), D("14.25")), *table("2026-07-28", "2026-11-20", "14")], "2026-11-10", "27.07.2026"),
        (table("2026-07-20", "2026-07-31", "14.25"), "2026-11-10", "will replace the book's 14"),
    ],
)
def test_known_through_moves_only_without_a_gap(desk, rows, known, remark):
    proposal, said = series.with_table(desk, "key-rate", rows)
    assert proposal.key_rates.known_through == day(known)
    assert remark in said if remark else not said


def load(desk, tmp_path, text):
    (tmp_path / "calendar.xml").write_text(text)
    return reference.with_calendar_file(desk, tmp_path / "calendar.xml")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (calendar_xml(2028).replace('<day d="06.12" t="1"/>', ""), "art. 112: 12.06.2028. It is another"),
        (calendar_xml(2028, working="11.04"), "art. 112: 04.11.2028"),  # a Saturday
        (calendar_xml(2028, attributes='country="kz"'), "not a Russian calendar"),
    ],
)
def test_a_year_that_is_not_russias_is_refused(desk, tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        load(desk, tmp_path, text)


@pytest.mark.parametrize(
    ("name", "days"), [("another-country", "03.01.2025, 06.01.2025"), ("wrong-year", "04.01.2024, 05.01.2024")]
)
def test_the_foreign_and_the_misdated_sample_are_refused(desk, name, days):
    with pytest.raises(InputError, match=days):
        reference.with_calendar_file(desk, shared(f"calendars/made-up-{name}.xml"))


def test_every_shipped_year_loads_unchanged_though_the_holidays_have_moved(desk, tmp_path):
    calendar = desk.reference.calendar
    for year in calendar.years:
        kinds = calendar.exceptions(year).items()
        days = "".join(f'<day d="{on:%m.%d}" t="{3 if kind == "working" else 1}"/>' for on, kind in kinds)
        loaded = load(desk, tmp_path, f'<calendar year="{year}"><days>{days}</days></calendar>')
        assert (loaded.proposal, loaded.rewritten) == (desk.reference, [])
    assert [len(holidays(year)) for year in (2004, 2005, 2012, 2013)] == [11, 12, 12, 14]


@pytest.mark.parametrize("listed", ["", "04.06"])
def test_decree_days_stay_so_whether_or_not_the_file_lists_them(desk, tmp_path, listed):
    reference.save_reference(desk, reference.with_day(desk, reference.DayEntry(day("2020-04-06"), "working")))
    loaded = load(desk, tmp_path, calendar_xml(2020, off=f"02.24 03.09 05.04 05.05 05.11 {listed}"))
    assert [change.what for change in loaded.rewritten] == ["2020-04-06"]
    assert loaded.proposal.calendar.is_working(day("2020-04-06"))
    assert not loaded.proposal.calendar.is_tax_day(day("2020-04-06"))
