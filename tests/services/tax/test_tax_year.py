"""A tax agent's made-up year (see tests/tax_year.py), against figures worked out by hand."""

from dataclasses import replace
from decimal import Decimal as D

import pytest
from lxml import etree

from bondoffice.core.common.problems import InputError
from bondoffice.core.tax.certificates import lacks_about_person
from bondoffice.core.tax.deadlines import HalfMonth, Quarter
from bondoffice.core.tax.returns import six_ndfl
from bondoffice.reports.tax.tax_certificate import certificate_report
from bondoffice.services.accounts.accounting import reports_of
from bondoffice.services.approval.settle_tax import settle_tax
from bondoffice.services.bank import hand_marks
from bondoffice.services.book.settings import save_settings
from bondoffice.services.duties import agenda
from bondoffice.services.ledger import ledger, money_in
from bondoffice.services.ledger.coverage import Query
from bondoffice.services.tax import tax_filings, tax_year
from tests.office import A, B, C, Office, debit
from tests.support import day, shared
from tests.tax_year import AWAY, HOLDERS, MISLISTED, OURS, RICH, Year

LOWER, UPPER, TRADED = "18210102010011000110", "18210102180011000110", "18210102070011000110"
FOREIGN = "18210101030011000110"


@pytest.fixture
def year(desk):
    return Year(desk).to_december()


def said(path):
    keys = ("Год", "Период", "НомерМесКварт", "СумНалогАванс")
    return {line.get("КБК"): "/".join(map(line.get, keys)) for line in etree.parse(path).iter("УвИсчСумНалог")}


def figures(year, quarter):
    found = six_ndfl(tax_year.with_refunds_in(year.desk, quarter.year), quarter).second
    return {s.under: (s.people, s.income, s.calculated, s.withheld.whole, s.in_excess, s.refunded.whole) for s in found}


def failed_checks(year, quarter):
    return [row[0] for row in tax_filings.six_ndfl_reports(year.desk, quarter)[1].rows if row[2]]


def to_do(office, *kinds):
    return [
        (str(duty.date), duty.title, duty.amount) for duty, _state in agenda.to_do(office.desk) if duty.kind in kinds
    ]


def years_of(office, holder):
    years = ledger.tax_years_of(office.desk, [office.holder_id(holder)])
    return {number: own.so_far for (_key, number), own in years.items()}


def test_the_whole_year_agrees(year):
    year.into_january()
    notices = {
        on: said(year.notify(on)) for on in ("2026-03-23", "2026-06-22", "2026-09-21", "2026-12-21", "2027-01-11")
    }
    assert notices == {
        "2026-03-23": {LOWER: "2026/21/13/127998", FOREIGN: "2026/21/03/2992"},  # 116,688 + 8,976 + 389 + 1,945
        "2026-06-22": {LOWER: "2026/31/03/127998", FOREIGN: "2026/31/03/2992"},  # the return moves nothing
        # 78,624 + 8,976 + 389 + 9,574
        "2026-09-21": {LOWER: "2026/33/03/97563", UPPER: "2026/33/03/43920", FOREIGN: "2026/33/03/2992"},
        "2026-12-21": {LOWER: "2026/34/03/11310", FOREIGN: "2026/34/03/2992"},
        "2027-01-11": {LOWER: "2027/21/01/134640"},
    }
    assert figures(year, Quarter(2026, 4)) == {
        (13, LOWER): (3, 2_471_808, 321_335, 328_965, 0, 7_630),  # 312,000 + 1,556 + 7,779
        (15, UPPER): (1, 292_800, 43_920, 43_920, 0, 0),
        (30, LOWER): (1, 119_680, 35_904, 35_904, 0, 0),
    }
    assert figures(year, Quarter(2026, 3))[13, LOWER][-2:] == (7_630, 0)
    assert [failed_checks(year, Quarter(2026, number)) for number in range(1, 5)] == [
        [],
        [],
        ["Tax withheld in excess"],
        [],
    ]
    people = {c.person.holder.inn: c.person.parts for c in tax_year.certificates_of(year.desk, 2026)}
    assert [(dict(p.months), p.withheld) for p in people[RICH.inn]] == [
        ({(3, "1011"): 897_600, (6, "1011"): 897_600, (9, "1011"): 604_800}, 312_000),
        ({(9, "1011"): 292_800}, 43_920),
    ]
    assert [(p.income, p.withheld, p.in_excess) for p in people[MISLISTED.inn]] == [(59_840, 7_779, 0)]
    rows = [(str(on), amount) for on, _debit, credit, amount in year.posted() if credit == "tax"]
    held = 134_640  # posted with its register, though the money leaves in January
    assert sum(amount for _on, amount in rows) == 328_965 + 43_920 + 35_904 + 4 * 2_992 - 7_630 + held
    assert [on for on, amount in rows if amount < 0] == ["2026-10-05"]
    assert [row[4:8] for row in tax_filings.foreign_report(year.desk, Quarter(2026, 4)).rows] == [
        ("11", 11_968, 25, 2_992)
    ] * 4


def test_a_payment_that_slips_into_january_is_taxed_anew(year):
    assert sum(half.paid for half in tax_year.halves_of(year.desk, 2026) if half.half.month == 9) == 141_483 + 2_992
    assert year.remit("2026-12-28") == 11_310 + 2_992 - 7_630  # not the tax on money that is held
    year.into_january()
    assert [item[2] for item in to_do(year, "tax-in-excess")] == [17_952]
    assert figures(year, Quarter(2027, 1))[13, LOWER][2:5] == (116_688, 134_640, 17_952)
    year.notify("2027-01-11")
    settle_tax(year.desk, year.holder_id(RICH), 2027)
    assert (year.balance(RICH).owed, year.standing("coupon:4").record.changes) == (134_640 - 116_688, [])
    assert [item[2] for item in to_do(year, "excess-tax")] == [17_952]
    assert figures(year, Quarter(2027, 1)) == {(13, LOWER): (1, 897_600, 116_688, 134_640, 17_952, 0)}
    assert year.remit("2027-01-15") == 17_952 + 116_688
    assert figures(year, Quarter(2027, 1)) == {(13, LOWER): (1, 897_600, 116_688, 134_640, 0, 17_952)}
    assert (failed_checks(year, Quarter(2027, 1)), to_do(year, "excess-tax", "personal-tax")) == ([], [])
    assert year.turnover("tax", Query(day("2026-01-01"), day("2027-12-31"))) == 0
    assert years_of(year, RICH) == {2026: (2_692_800, 355_920), 2027: (897_600, 116_688)}


def test_a_slip_that_changes_no_tax_asks_for_nothing_and_counts_in_its_year(desk):
    office = Office(desk, start="2026-09-30", tax_agent=True)
    desk.today = day("2027-01-12")
    office.load(*(debit(order, "11.01.2027") for order in office.send(on="2026-12-30")))
    assert not office.standing().record.changes
    assert years_of(office, A) == {2027: (2992, 389)}
    office.list(A._replace(quantity=50), B._replace(quantity=650), C)
    office.approve()
    assert years_of(office, A) == {2027: (1496, 194)}


def test_the_notice_fits_the_schema_and_its_name(year):
    path = year.notify("2026-12-21")
    tree = etree.parse(path)
    assert (tree.getroot().get("ИдФайл"), tree.docinfo.encoding) == (path.stem, "windows-1251")
    assert path.name.startswith(f"UT_UVISCHSUMNAL_7700_7700_{OURS.inn}{OURS.kpp}_20261221_")
    etree.XMLSchema(etree.parse(shared("tax/notice-5.03.xsd"))).assertValid(tree)


def test_a_change_to_a_notified_sum_asks_for_a_corrected_notice(year):
    year.notify("2026-12-21")
    year.list(
        *(h._replace(quantity={AWAY: 500, HOLDERS[-1]: 8_500}.get(h, h.quantity)) for h in HOLDERS), key="coupon:2"
    )
    year.approve("coupon:2")
    assert ("2026-12-21", "Notice of calculated tax: 01–22.06.2026, corrected", 127_998 - 4_488 + 2_992) in to_do(
        year, "tax-notice"
    )
    assert said(year.notify("2026-06-01"))[LOWER] == "2026/31/03/123510"
    assert not [item for item in to_do(year, "tax-notice") if "06.2026" in item[1]]
    assert year.remit("2026-12-28") == 14_960 + 11_310 + 2_992 - 7_630 - 4_488  # with the company's top-up
    year.change(traded=True)
    assert said(year.notify("2026-09-01")) == {
        LOWER: "2026/33/03/0",
        UPPER: "2026/33/03/0",
        TRADED: "2026/33/03/141483",
        FOREIGN: "2026/33/03/2992",
    }


def test_tax_is_only_planned_until_the_money_leaves(desk):
    office = Office(desk, tax_agent=True)
    save_settings(desk, OURS)
    office.approve()
    with pytest.raises(InputError, match="No tax was withheld"):
        tax_filings.write_notice(desk, HalfMonth.of(day("2026-09-22")), desk.book.path.parent)
    assert all(duty.forecast for duty, _state in agenda.to_do(desk) if "tax" in duty.kind)
    sent = office.export("2026-09-22")
    assert ("2026-09-25", "Notice of calculated tax: 01–22.09.2026", 1556) in to_do(office, "tax-notice")
    hand_marks.mark_paid(desk, [order.id for order in sent], day("2026-09-23"))
    assert to_do(office, "tax-notice", "personal-tax", "tax-return") == [
        ("2026-10-05", "Pay personal income tax: coupon 1", 1556),
        ("2026-10-05", "Notice of calculated tax: 23–30.09.2026", 1556),  # the 3rd is a Saturday
        ("2026-10-26", "6-NDFL: nine months of 2026", None),
        ("2026-12-25", "Notice of calculated tax: 01–22.12.2026", 1556),
        ("2026-12-28", "Pay personal income tax: coupon 2", 1556),
    ]
    save_settings(desk, replace(OURS, oktmo="", signatories=()))
    with pytest.raises(InputError, match="our OKTMO, the first signatory"):
        tax_filings.write_notice(desk, HalfMonth.of(day("2026-09-23")), desk.book.path.parent)


def test_a_return_is_marked_as_filed_and_taken_back(year):
    duty = next(
        duty for duty, _state in agenda.to_do(year.desk) if duty.subject == "2026-Q3" and duty.kind == "tax-return"
    )
    agenda.mark_done(year.desk, [duty], day("2026-10-20"))
    assert "6-NDFL: nine months of 2026" not in [item[1] for item in to_do(year, "tax-return")]
    agenda.reopen(year.desk, duty)
    assert "6-NDFL: nine months of 2026" in [item[1] for item in to_do(year, "tax-return")]


def test_a_certificate_names_what_it_lacks(year):
    by_inn = {c.person.holder.inn: c for c in tax_year.certificates_of(year.desk, 2026)}
    assert list(lacks_about_person(by_inn[RICH.inn])) == []
    facts = dict(certificate_report(by_inn[RICH.inn], OURS, year.desk.today).facts)
    assert (facts["Гражданство"], facts["Статус налогоплательщика"][0], facts["Вид документа"][:2]) == (
        "643 — Россия",
        "1",
        "21",
    )
    assert "дата рождения" in certificate_report(by_inn[AWAY.inn], OURS, year.desk.today).notes[0]


def test_a_book_that_withholds_nothing_sees_none_of_it(desk):
    Office(desk).pay()
    duties = agenda.duties_between(desk, day("2026-01-01"), day("2028-01-01"))
    assert ([duty for duty in duties if "tax" in duty.kind or "return" in duty.kind], "tax" in reports_of(desk)) == (
        [],
        False,
    )


def test_a_part_payment_is_income_in_parts(desk):
    office = Office(desk, tax_agent=True)
    office.approve()
    for on in ("2026-09-21", "2026-10-01"):
        money_in.record_money_in(desk, office.issue, office.issue.payment("coupon:1"), day(on), D(14_960))
        office.load(*(debit(order, f"{day(on):%d.%m.%Y}") for order in office.export(on)))
    own = [line.lot for line in tax_year.lines_in(desk, 2026) if line.lot.holder.inn == C.inn]
    assert [(lot.day.month, lot.income - lot.tax) for lot in own] == [(9, 4488 - 584), (10, 4488 - 583)]
    assert sorted(lot.tax for lot in own) == [583, 584]
