"""Reading one column of values. All data is made up."""

from datetime import date, datetime, time
from decimal import Decimal

import pytest

from bondoffice.readers import lists
from bondoffice.readers.lists import Choices, ListField, ListKind, read_list
from bondoffice.readers.tables import make_sheet


def read(value_type, *cells, answer=""):
    fields = (ListField("who", "Who", lists.TEXT, required=True), ListField("what", "What", value_type))
    kind = ListKind("test", "Test", fields, lambda _who, what: what)
    sheet = make_sheet([["Who", "What"], *(["Астров", cell] for cell in cells)])
    return read_list([sheet], kind, Choices(answers={"what": answer}))


SPELLINGS = [
    (lists.QUANTITY, 2332, [2332.0, "2\u00a0332", "2\u202f332,00", "2'332", " 2332 шт.", "2,332.00", "2.332E+03"]),
    (lists.MONEY, Decimal("1234.50"), [1234.5, "1 234,5", "1,234.50", "1.234,50", "1234.50 руб."]),
    (lists.RATE, Decimal("11.9"), [11.9, "11,90", "11.9 %", "11,900", "11,9% годовых"]),
    (
        lists.DATE,
        date(2026, 7, 27),
        ["27.07.26", "2026-07-27", "27/07/2026", "7/27/2026", "27-Jul-26", 46230, 20260727],
    ),
    (lists.DATE, date(2026, 5, 3), ["3.5.2026", "«03» мая 2026 года", "May 3, 2026", datetime(2026, 5, 3)]),
    (lists.TIME, time(13, 2), ["13:02", "13:02:00", "1:02 PM", "13.02", time(13, 2), 782 / 1440]),
    (lists.MOMENT, datetime(2026, 7, 27, 9, 5, 1), ["27.07.2026 9:05:01", "2026-07-27T09:05:01+03:00"]),
    (lists.MOMENT, datetime.combine(date.min, time(9, 5)), ["9:05"]),
    (lists.YES_NO, True, ["Да", "yes", "TRUE", 1.0, "+"]),
    (lists.YES_NO, False, ["нет", "No", 0.0]),
    (lists.INN, "7700000048", [7700000048.0, "'7700000048", "7 700 000 048", "7700000048.0"]),
    (lists.TEXT, "Йошкин Пётр", [" И\u0306ошкин\u00a0 Пётр\n"]),
    (lists.TAX_STATUS, "resident-person", ["физлицо-резидент", "ФЛ, резидент РФ", "Резидент (физическое лицо)"]),
    (lists.TAX_STATUS, "foreign-person", ["Физ. лицо - не резидент", "Non-resident individual"]),
    (lists.TAX_STATUS, "foreign-company", ["юрлицо-нерезидент", "ЮЛ нерезидент без постоянного представительства"]),
    (lists.TAX_STATUS, "foreign-establishment", ["Нерезидент с постоянным представительством"]),
    (lists.TAX_STATUS, "nominee", ["Номинальный держатель"]),
]


@pytest.mark.parametrize(("value_type", "value", "cells"), SPELLINGS)
def test_usual_spellings(value_type, value, cells):
    for cell in [*cells, value_type.show(value)]:
        reading = read(value_type, cell)
        assert (reading.records, reading.problems) == ([value], []), cell


@pytest.mark.parametrize(
    ("value_type", "cells"),
    [
        (lists.QUANTITY, ["1 23", "12,5", 0.5, "1,2E+05", "десять", float("nan"), float("inf"), date(2026, 1, 5)]),
        (lists.MONEY, ["1,2345", "-1"]),
        (lists.DATE, ["31.02.2026", "07.27.2026", "вчера", 12.0]),
        (lists.TIME, ["25:00", 11.0]),
        (lists.INN, ["7,7E+11"]),
        (lists.TEXT, ["#N/A"]),
    ],
)
def test_bad_values_are_errors(value_type, cells):
    for cell in cells:
        reading = read(value_type, cell)
        assert ([(p.severity, p.place) for p in reading.problems]) == [("error", "Row 2, column B (What)")], cell


@pytest.mark.parametrize(
    "text", ["резидент", "физлицо", "нерезидент", "ИП", "иностранный номинальный держатель", "не физлицо резидент"]
)
def test_a_doubtful_tax_status_is_left_empty(text):
    reading = read(lists.TAX_STATUS, text)
    assert (reading.records, [problem.severity for problem in reading.problems]) == ([""], ["warning"])


def test_a_zero_is_restored_only_if_the_check_digit_agrees():
    reading = read(lists.INN, 200000128.0, 200000129.0)
    assert reading.records == ["0200000128", "200000129"]
    assert "restored" in reading.problems[0].message


@pytest.mark.parametrize(
    ("value_type", "cell", "answers"),
    [
        (lists.QUANTITY, "2,000", {"grouped": 2000, "decimal": 2}),
        (lists.DATE, "01/02/2026", {"day-first": date(2026, 2, 1), "month-first": date(2026, 1, 2)}),
        (lists.RATE, 0.119, {"fraction": Decimal("11.9"), "percent": Decimal("0.119")}),
    ],
)
def test_ambiguous_values_are_asked_about(value_type, cell, answers):
    reading = read(value_type, cell)
    assert not reading.records
    assert [answer for answer, _label in reading.questions[0].options] == list(answers)
    assert {answer: read(value_type, cell, answer=answer).records[0] for answer in answers} == answers


def test_the_rest_of_a_column_may_settle_it():
    assert read(lists.QUANTITY, "551,000", "2 332,000").records == [551, 2332]
    grouped = read(lists.QUANTITY, "551", "2,332", "1,045")
    assert (grouped.records, [problem.severity for problem in grouped.problems]) == ([551, 2332, 1045], ["warning"])
    assert read(lists.QUANTITY, "5510", "2,332", "1,045").records == [5510]
    assert read(lists.DATE, "01/02/2026", "01/13/2026").records == [date(2026, 1, 2), date(2026, 1, 13)]
