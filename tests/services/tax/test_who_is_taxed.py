"""Who is taxed, and on what. The made-up issue pays 29.92 a bond on 21.09 and 21.12.2026."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal as D

import pytest
from lxml import etree

from bondoffice.core.common.problems import InputError
from bondoffice.core.life import events as ev
from bondoffice.core.parties.own_details import Signatory
from bondoffice.core.tax.deadlines import HalfMonth, Quarter
from bondoffice.core.terms.provisions import PlacementTerms
from bondoffice.reports.payments.register import register_report
from bondoffice.reports.tax.tax_certificate import certificate_report
from bondoffice.services.approval.settle_tax import settle_tax
from bondoffice.services.approval.to_approve import to_approve
from bondoffice.services.book.settings import save_settings
from bondoffice.services.duties import agenda
from bondoffice.services.ledger import holds, ledger
from bondoffice.services.ledger.holder_lists import holders_of, list_for, reuse_previous
from bondoffice.services.ledger.tax_differences import differences
from bondoffice.services.tax import tax_filings, tax_year
from bondoffice.services.tax.differences import mend_status
from bondoffice.services.tax.personal_duties import record_refund_request
from bondoffice.services.upkeep import book_check
from tests.office import KEY, A, B, C, Office, tender
from tests.support import day, shared
from tests.tax_year import OURS

FOREIGN = B._replace(name="Fictive Ltd", inn="", kpp="", quantity=1000, tax_status="foreign-company")
NOMINEE = B._replace(name="Fictive Custody", inn="9909000004", quantity=1000, tax_status="nominee")
DIRECT = {"role": "issuer", "pays_to": "holders", "quantity": 100_000}
SOLD = "2026-08-10"


def on(office, text):
    office.desk.today = day(text)
    office.desk.forget()


def taxes(preview):
    return [item.line.tax for item in preview.lines]


def ticks(office, key=KEY):
    return [doubt.kind for doubt in to_approve(office.desk, office.id, key).doubts.to_tick]


def notice(desk, text):
    return {line.key.kbk: line.amount for line in tax_year.right_notice(desk, HalfMonth.of(day(text)))}


def is_sound(desk):
    return not differences(desk) and not any(item.faults for item in book_check.checks(desk))


def buyback(office, *tenders, limit=None, accrued=False):
    """At par."""
    on(office, SOLD)
    opens = day(SOLD) - timedelta(7)
    office.record(
        ev.Buyback(
            day("2026-07-10"),
            opens=opens,
            closes=opens + timedelta(4),
            purchase=day(SOLD),
            price=D(100),
            limit=limit or office.issue.terms.quantity,
            accrued=accrued,
        )
    )
    (key,) = office.issue.offers
    office.record(ev.Tenders(opens, offer=key, tenders=tenders))
    return key


@pytest.mark.parametrize(
    ("terms", "tax"),
    [
        ({"traded": True}, 5984),
        ({"traded": True, "start": "2023-06-19"}, 4488),
        ({}, 7480),
        ({"state": True}, 0),
        ({"state": True, "traded": True}, 0),
        ({"traded": True, "foreign_company_rate": D(25)}, 7480),
    ],
)
def test_a_foreign_companys_rate_follows_the_bond(desk, terms, tax):
    assert taxes(Office(desk, [FOREIGN], tax_agent=True, **terms).approve()) == [tax]


def test_a_new_rate_changes_only_a_register_that_has_such_a_holder(desk):
    one, other = Office(desk, [FOREIGN], tax_agent=True), Office(desk, tax_agent=True, series="02")
    for office in (one, other):
        office.approve()
        office.change(traded=True)
    assert (one.standing().record.changes, other.standing().record.changes) == (
        ["Non-resident company: 25.00% → 20.00%"],
        [],
    )
    assert sum(taxes(one.approve())) == 5984 - 7480


@pytest.mark.parametrize(
    ("changes", "tax", "base"),
    [
        ({}, 130_000, 1_000_000),
        ({"cost": D(900_000)}, 13_000, 100_000),
        ({"cost": D(1_200_000)}, 0, 0),
        ({"tax_status": "foreign-person"}, 300_000, 1_000_000),
    ],
)
def test_an_issuer_withholds_on_a_persons_whole_sum_less_the_cost(desk, changes, tax, base):
    office = Office(desk, (), **DIRECT)
    key = buyback(office, tender(A, 1000, **changes), tender(B, 10, tax_status=""), tender(C, 5, broker_withholds=True))
    assert "untaxed" not in ticks(office, key)
    assert [order.amount for order in office.pay(key, SOLD)] == [1_000_000 - tax, 10_000, 5000]
    (line,) = tax_year.lines_in(desk, 2026)
    assert (line.lot.income, line.lot.cost, line.due, line.income_code) == (base, 1_000_000 - base, tax, "1531")
    assert (sum(notice(desk, SOLD).values()), line.lot.planned) == (tax, False)
    assert is_sound(desk)


def test_accrued_interest_is_part_of_the_sale_and_a_company_bears_none(desk):
    office = Office(desk, (), **DIRECT)
    sellers = tender(A, 1000, cost=D(1_000_000)), tender(FOREIGN)
    assert taxes(office.approve(buyback(office, *sellers, accrued=True))) == [2094, 0]  # 49 days: 16.11 a bond


def test_a_cut_tender_keeps_its_share_of_the_cost(desk):
    office = Office(desk, (), **DIRECT)
    assert taxes(office.approve(buyback(office, tender(A, 2000, cost=D(1_800_000)), limit=1000))) == [13_000]


def test_a_sale_counts_in_the_persons_year(desk):
    office = Office(desk, (A._replace(quantity=50_000), B._replace(quantity=49_000)), **DIRECT)
    office.pay(buyback(office, tender(A, 1000)), SOLD)
    on(office, "2026-09-21")
    assert taxes(office.approve())[0] == 1_400_000 * D("0.13") + 96_000 * D("0.15")


def test_a_seller_with_no_status_is_not_guessed(desk):
    office = Office(desk, (), **DIRECT)
    with pytest.raises(InputError, match="no tax status"):
        office.approve(buyback(office, tender(A, 1000, tax_status="")))


@pytest.mark.parametrize(("answer", "tax"), [("yes", 130_000), ("no", 0)])
def test_a_paying_agent_is_asked_whose_duty_it_is(desk, answer, tax):
    office = Office(desk, (), tax_agent=True)
    key = buyback(office, tender(A, 1000))
    with pytest.raises(InputError, match="whether that is our duty"):
        office.approve(key)
    office.change(withhold_on_purchase=answer)
    assert ("untaxed" in ticks(office, key), taxes(office.approve(key))) == (False, [tax])


@pytest.mark.parametrize(("terms", "asked"), [({"role": "depository", "tax_agent": True}, False), ({}, True)])
def test_a_depository_has_no_duty_and_an_agent_that_never_withholds_ticks(desk, terms, asked):
    office = Office(desk, (), **terms)
    key = buyback(office, tender(A, 1000))
    assert ("untaxed" in ticks(office, key), taxes(office.approve(key))) == (asked, [0])


def redeeming(desk, cost=None, **terms):
    return Office(desk, [A._replace(quantity=1000, cost=cost)], **DIRECT | {"quantity": 1000, "count": 1} | terms)


@pytest.mark.parametrize(
    ("answer", "cost", "tax"), [("no", None, 3890), ("yes", None, 133_890), ("yes", D(10**6), 3890)]
)
def test_redeeming_the_face_to_a_person_waits_for_the_terms_to_say(desk, answer, cost, tax):
    office = redeeming(desk, cost)
    with pytest.raises(InputError, match="withhold_on_redemption"):
        office.approve()
    office.change(withhold_on_redemption=answer)
    (line,) = office.approve().register.lines
    assert (line.income, line.principal, line.tax) == (29_920, 1_000_000, tax)


@pytest.mark.parametrize(("cost", "tax"), [(10**6, 3890), (2 * 10**6, 0)])
def test_a_cost_documented_after_the_payment_gives_the_tax_back(desk, cost, tax):
    office = redeeming(desk, withhold_on_redemption="yes")
    office.pay()
    on(office, "2026-09-24")
    office.list(A._replace(quantity=1000, cost=D(cost)))
    assert [order.amount for order in office.pay(on="2026-09-24")] == [133_890 - tax]
    assert [(i.lot.day, i.lot.income + i.lot.cost, i.lot.tax) for i in tax_year.lines_in(desk, 2026)] == [
        (day("2026-09-21"), 1_029_920, tax)
    ]
    assert is_sound(desk)


def test_a_cost_taken_back_after_the_payment_leaves_tax_to_claim(desk):
    office = redeeming(desk, D(10**6), withhold_on_redemption="yes")
    office.pay()
    on(office, "2026-09-24")
    office.list(A._replace(quantity=1000))
    office.approve()
    (year,) = tax_year.holders_tax(desk, 2026)
    assert (year[2:], office.standing().record.summary.overpaid) == ((1_029_920, 133_890, 3890), 130_000)


def test_the_previous_list_comes_without_its_costs(desk):
    office = Office(desk, [A._replace(quantity=1000, cost=D(5))])
    payment = office.issue.payment("coupon:2")
    reuse_previous(desk, office.issue, payment)
    assert holders_of(desk, list_for(desk, office.issue, payment).set_id)[0].cost is None


def test_a_foreign_nominees_undisclosed_holders_bear_30_due_on_the_next_months_28th(desk):
    office = Office(desk, [NOMINEE, A], tax_agent=True, quantity=1100)
    assert "foreign-nominee" in ticks(office)
    office.list(NOMINEE._replace(tax_rate=D(0)), A)
    assert "foreign-nominee" not in ticks(office)
    office.list(NOMINEE._replace(tax_status="undisclosed-person"), A)
    office.pay(with_tax=False)
    debts = [(debt.kind, debt.due, debt.left) for debt in ledger.tax_owed(desk).debts]
    assert debts == [("personal-tax", day("2026-09-28"), 389), ("personal-tax", day("2026-10-28"), 8976)]
    assert is_sound(desk)


@pytest.mark.parametrize(
    ("status", "kbk"), [("undisclosed-person", "18210102010011000110"), ("undisclosed-company", "18210101030011000110")]
)
def test_an_undisclosed_holder_with_no_inn_is_asked_about(desk, status, kbk):
    office = Office(desk, [FOREIGN._replace(tax_status="undisclosed")], tax_agent=True)
    assert "undisclosed" in ticks(office)
    office.list(FOREIGN._replace(tax_status=status))
    assert "undisclosed" not in ticks(office)
    office.pay()
    assert notice(desk, "2026-09-21") == {kbk: 8976}


@pytest.mark.parametrize("status", ["", "undisclosed"])
def test_an_unidentified_holder_is_held_and_taxed_only_when_paid(desk, status):
    name = "Неустановленное лицо"
    office = Office(desk, [A._replace(name=name, inn="", quantity=1000, tax_status=status, hold=name)], tax_agent=True)
    (item,) = office.approve().lines
    assert (item.line.tax, office.standing().record.summary.held, ledger.tax_owed(desk).debts) == (0, 29_920, [])
    with pytest.raises(InputError, match="Name its holder"):
        holds.release(desk, item.ref.holder_id, "made up")
    on(office, "2026-10-05")
    office.list(A._replace(quantity=1000))
    office.pay(on="2026-10-05")
    assert (notice(desk, "2026-09-21"), sum(notice(desk, "2026-10-05").values())) == ({}, 3890)


@pytest.mark.parametrize(("price", "said"), [(90, True), (100, False)])
def test_a_discount_bond_redeemed_behind_a_foreign_nominee_says_it_is_not_computed(desk, price, said):
    holder = NOMINEE._replace(tax_status="undisclosed-person")
    office = Office(desk, [holder], tax_agent=True, count=1, placement=PlacementTerms(price=D(price)))
    preview = office.approve()
    assert any("not computed" in note for note in register_report(office.issue, preview.register).notes) == said
    assert any("not computed" in problem.message for problem in preview.problems) == said


def test_6_ndfl_and_the_certificate_show_the_income_the_deduction_and_the_base(desk):
    office = Office(desk, (), **DIRECT, traded=True)
    office.pay(buyback(office, tender(A, 4000, cost=D(1_000_000)), tender(C, 10, cost=D(20_000))), SOLD)
    figures, checks = tax_filings.six_ndfl_reports(desk, Quarter(2026, 4), whole=False)
    lines = {(row[2], row[3]): row[5] for row in figures.rows}
    assert [lines[13, key] for key in ("110", "120", "130", "131", "140")] == [
        "2",
        3_410_000,
        1_010_000,
        2_400_000,
        312_000,
    ]
    assert [lines.get((15, key)) for key in ("120", "130", "131", "140")] == [600_000, None, 600_000, 90_000]
    assert [row[2] for row in checks.rows if "131" in row[0] or "certificates" in row[0]] == ["", ""]
    rows = certificate_report(tax_year.certificates_of(desk, 2026)[0], OURS, desk.today).rows
    assert [(row[1], " ".join(row[2].split())) for row in rows[1:5]] == [
        ("1530", "3 400 000,00"),
        (None, "1 000 000,00"),
        (None, "3 400 000,00"),
        (None, "2 400 000,00"),
    ]
    assert "201" in rows[2][0]


def duties(desk, kind):
    found = agenda.duties_between(desk, day("2026-01-01"), day("2027-12-31"))
    return [(duty.date, duty.amount, agenda.state_of(desk, duty)) for duty in found if duty.kind == kind]


def test_a_refund_is_due_three_months_after_the_request(desk):
    office = Office(desk, [A._replace(quantity=1000, tax_status="foreign-person")], tax_agent=True)
    office.pay()
    who = office.holder_id(A)
    on(office, "2026-10-06")
    with pytest.raises(InputError, match="no tax of 2026"):
        record_refund_request(desk, who, 2026, day("2026-10-05"))
    mend_status(desk, who, 2026, "resident-person", "made up")
    for wrong in ("2026-10-07", "2026-09-01"):
        with pytest.raises(InputError):
            record_refund_request(desk, who, 2026, day(wrong))
    assert duties(desk, "tax-refund") == []
    record_refund_request(desk, who, 2026, day("2026-10-05"))
    settle_tax(desk, who, 2026)
    assert duties(desk, "tax-refund") == [(day("2027-01-05"), 8976 - 3890, "coming")]
    office.export("2026-10-06")
    assert duties(desk, "tax-refund") == [(day("2027-01-05"), None, "done")]


@pytest.mark.parametrize(("rate", "is_due"), [(0, True), (10, True), (30, False)])
def test_treaty_relief_is_reported_within_30_days_of_the_payment(desk, rate, is_due):
    office = Office(desk, [A._replace(quantity=1000, tax_status="foreign-person", tax_rate=D(rate))], tax_agent=True)
    office.approve()
    assert duties(desk, "treaty-report") == []
    office.export()
    on(office, "2026-10-22")
    assert duties(desk, "treaty-report") == [(day("2026-10-21"), None, "overdue")] * is_due


@pytest.mark.parametrize(("authority", "sign"), [("", "1"), ("Доверенность № 1 от 12.01.2026", "2")])
def test_one_who_is_not_the_head_signs_under_a_power_of_attorney(desk, tmp_path, authority, sign):
    office, half = Office(desk, tax_agent=True), HalfMonth.of(day("2026-09-21"))
    office.pay()
    save_settings(desk, replace(OURS, signatories=(Signatory("Бухгалтер", "Примеров Пример", authority),)))
    assert any("power of attorney" in text for text in tax_filings.notice_doubts(desk, half)) != bool(authority)
    tree = etree.parse(tax_filings.write_notice(desk, half, tmp_path))
    assert (tree.xpath("//@ПрПодп"), tree.xpath("string(//СвПред/@НаимДок)")) == ([sign], authority)
    etree.XMLSchema(etree.parse(shared("tax/notice-5.03.xsd"))).assertValid(tree)


@pytest.mark.parametrize(("seller", "tax"), [(A, 130_000), (B, 0)])
def test_a_sale_that_was_approved_untaxed_changes_only_if_a_person_sold(desk, seller, tax):
    office = Office(desk, (), tax_agent=True, withhold_on_purchase="no")
    key = buyback(office, tender(seller, 1000))
    office.approve(key)
    office.change(withhold_on_purchase="yes")
    assert office.standing(key).record.changes == ["We withhold tax: No → Yes"] * bool(tax)
    if tax:
        office.approve(key)
    assert [order.amount for order in office.export(SOLD, with_tax=False)] == [1_000_000 - tax]
    assert sum(notice(desk, SOLD).values()) == tax
