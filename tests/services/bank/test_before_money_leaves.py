"""Cases 27 to 39 of the ledger's specification, through the public API. Everything here is made up."""

import warnings
from datetime import date
from decimal import Decimal as D
from itertools import count

import pytest
from click.testing import CliRunner

from bondoffice import api
from bondoffice.cli import main
from bondoffice.core.common.problems import InputError
from bondoffice.core.ledger.mentions import IssueFinder, coupon_named
from bondoffice.demo.book import US
from bondoffice.demo.made_up import BANK, BIC, CORR_ACCOUNT, made_up_inn
from bondoffice.readers.issue_file import issue_text
from bondoffice.services.approval import approval
from bondoffice.services.duties import agenda
from bondoffice.services.issues import issues
from bondoffice.services.ledger import ledger
from tests.office import DUE, KEY, OURS, A, B, C, Office, credit, debit, returned, statement, terms
from tests.support import day, resolved, shared

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
NUMBER, ISSUER_INN = "4-01-00000-R", made_up_inn(77)
NAMED = f"Купонный доход по облигациям {NUMBER}"
DEPOSITORY = US.counterparty("depository")


class Script:
    def __init__(self, book, folder):
        self.book, self.folder, self.names = book, folder, count()
        book.set_details(
            name=US.name, inn=US.inn, kpp=US.kpp, account=OURS, bic=BIC, bank=BANK, corr_account=CORR_ACCOUNT
        )
        book.set_depository(**DEPOSITORY._asdict())

    def file(self, data, suffix=".txt"):
        path = self.folder / f"{next(self.names)}{suffix}"
        path.write_bytes(data if isinstance(data, bytes) else data.encode())
        return path

    def terms(self, **changes):
        return self.file(issue_text(terms(**{"registration_number": NUMBER, "issuer_inn": ISSUER_INN} | changes)))

    def listed(self, holders=(A, B, C), title="", heading="", marks=("", "", "")):
        rows = [
            f"{h.name};{h.quantity};{h.inn};{h.account};{BIC};{BANK};{CORR_ACCOUNT};{h.tax_status};{mark}"
            for h, mark in zip(holders, marks, strict=False)
        ]
        head = f"ФИО;Кол-во;ИНН;Счёт;БИК;Банк;Корсчёт;Налоговый статус;{heading}"
        return self.file("\n".join(filter(None, [title, head, *rows])), ".csv")

    def issue(self, **changes):
        issue = self.book.save_issue(self.terms(**changes))
        if changes.get("role") != "issuer" or changes.get("pays_to") == "holders":
            self.book.load_list(issue, 1, self.listed())
        return issue

    def approve(self, issue=1, coupon=1):
        self.book.approve(issue, coupon, confirm=True)

    def load(self, *documents):
        return [line.verdict for line in self.book.load_statement(self.file(statement(*documents)))]

    def export(self, on=DUE):
        return self.book.export_orders(self.folder / f"{next(self.names)}.txt", on)

    def sent(self, on=DUE):
        return [order.amount for order in self.export(on)]

    def owed(self):
        return [item.owed for item in self.book.balances()]

    def today(self):
        return {duty.kind: duty.amount for duty, state in agenda.to_do(self.book._desk) if state != "coming"}


@pytest.fixture
def script(tmp_path):
    with api.open_book(tmp_path / "b.bondoffice", day("2026-09-25")) as book:
        yield Script(book, tmp_path)


def typed(payee, amount, purpose, on="21.09.2026", number=5001):
    keys = {"Номер": number, "Сумма": amount, "ДатаСписано": on, "ПлательщикСчет": OURS}
    return keys | {"ПолучательСчет": payee.account, "ПолучательИНН": payee.inn, "НазначениеПлатежа": purpose}


def coupon(purpose):
    return [typed(h, D("29.92") * h.quantity, purpose, number=5000 + h.quantity) for h in (A, B, C)]


def said(action):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return action(), "\n".join(str(item.message) for item in caught)


@pytest.mark.parametrize("when", ["before the list", "before approval", "after approval"])
@pytest.mark.parametrize(
    ("purpose", "owed"),
    [(NAMED, 0), ('Купон 1 по облигациям ООО "Условный эмитент" серии 01', 0), ("Оплата", 1), ("Купон", 1)],
)
def test_27_a_coupon_typed_at_the_bank_never_goes_again(script, when, purpose, owed):
    book, issue = script.book, script.book.save_issue(script.terms())
    steps = {
        "before the list": lambda: book.load_list(issue, 1, script.listed()),
        "before approval": script.approve,
        "after approval": lambda: None,
    }
    for name, step in steps.items():
        if name == when:
            script.load(*coupon(purpose))
        step()
    sent, text = said(script.sent)
    assert (sent, script.owed()) == ([], [owed * 2992, owed * 17952, owed * 8976])
    assert (len(book.unmatched()), "is stopped" in text, "stopped" in script.today()) == (3 * owed, owed, owed)
    assert book.check() == []


def test_27_only_that_sum_is_stopped_until_the_line_is_explained(script):
    script.approve(script.issue())
    assert script.load(typed(B, 17952, "Оплата")) == ["unmatched"]
    assert script.sent() == [2992, 8976]
    script.book.set_aside(script.book.unmatched()[0].id, "rent")
    assert script.sent() == [17952]


def test_27_a_debit_of_another_sum_that_names_the_issue_stops_its_payee(script):
    script.approve(script.issue(tax_agent=True))
    assert script.load(typed(A, 2992, NAMED)) == ["unmatched"]  # typed without the tax
    assert script.sent() == [17952, 8976 - 1167]


def test_27_a_typed_coupon_does_not_settle_the_next_one(tmp_path):
    with api.open_book(tmp_path / "b.bondoffice", day("2026-12-21")) as book:
        script = Script(book, tmp_path)
        script.approve(script.issue())
        book.load_list(1, 2, script.listed())
        script.approve(1, 2)
        assert script.load(*coupon(NAMED)) == ["paid"] * 3
        assert script.sent(day("2026-12-21")) == [2992, 17952, 8976]
        assert ledger.standing_of(book._desk, book._desk.issue(1), book._desk.issue(1).payments[0]).state == "paid"


@pytest.mark.parametrize("approved", [False, True])
def test_28_an_issuers_debit_to_the_depository_pays_the_coupon(script, approved):
    issue = script.issue(role="issuer")
    if approved:
        script.approve(issue)
    fee, rent = typed(DEPOSITORY, 18400, "Оплата услуг депозитария"), typed(C, 5000, "Аренда", number=7)
    assert script.load(fee, typed(DEPOSITORY, 29920, NAMED, number=6), rent) == ["unmatched", "paid", "unmatched"]
    if not approved:
        script.approve(issue)
    assert (script.sent(), script.book.unmatched(), script.book.balances()[0].paid) == ([], [], 29920)
    assert "payment" not in script.today()


def test_28_the_treasurys_own_statement(tmp_path):
    """Of its register, 001Р-03 with 1,880,000 bonds at 21%, and 001Р-02, which repays 2.77% a month."""
    with api.open_book(tmp_path / "b.bondoffice", day("2026-12-24")) as book:
        script = Script(book, tmp_path)
        book.set_details(
            name="ООО «Условный Лизинг»", inn="0000009003", kpp="", account="40702810600000000900", bic=BIC
        )
        lines = shared("treasury/statement.txt").read_bytes().decode("cp1251").splitlines()
        paid = lines.index("ПолучательСчет=30414810800000000001")
        inn = next(line for line in lines[paid:] if line.startswith("ПолучательИНН")).partition("=")[2]
        book.set_depository(**DEPOSITORY._replace(inn=inn)._asdict())
        third = {"series": "001Р-03", "registration_number": "4B02-03-00000-R-001P", "quantity": 1_880_000}
        script.issue(role="issuer", rate="21", count=20, start="2023-06-27", **third)
        parts = [{"coupon": number, "percent": "2.77"} for number in range(13, 48)]
        second = {"series": "001Р-02", "isin": "RU000Z900042", "quantity": 1_500_000, "amortisations": parts}
        script.issue(role="issuer", rate="13", count=48, days=30, start="2023-03-14", **second)
        verdicts = book.load_statement(shared("treasury/statement.txt"))
        assert sorted(line.amount for line in verdicts if line.verdict == "paid") == [42_930_000, 98_436_800]
        assert (book.unmatched(), script.sent(day("2026-12-24")), book.check()) == ([], [], [])


@pytest.mark.parametrize(
    "again",
    [
        {"series": "1", "issuer": 'ООО "Условный эмитент"'},
        {"series": "1", "registration_number": "4 01 00000 R"},
        {"registration_number": "", "isin": "RU000A10A6V6", "series": "02"},
        {"registration_number": "", "issuer": "Условный эмитент, ООО", "issuer_inn": ""},
        {"registration_number": "", "issuer": "ООО «Прежнее имя»"},
    ],
)
def test_29_an_issue_is_not_entered_twice(script, again):
    script.issue(isin="RU000A10A6V6")
    with pytest.raises(InputError, match="ООО «Условный эмитент» 01"):
        script.issue(**again)


def test_30_an_issue_with_orders_is_archived_and_never_deleted(desk):
    office = Office(desk)
    office.send()
    with pytest.raises(InputError, match="not settled"):
        issues.archive_issue(desk, office.id)
    approval.cancel_register(desk, ledger.active_registers(desk, office.id)[0], "made up", recalled=True)
    with pytest.raises(InputError, match="archive"):
        issues.delete_issue(desk, office.id)
    issues.archive_issue(desk, office.id)
    assert agenda.to_do(desk) == []
    with pytest.raises(InputError, match="archive"):
        office.approve()
    with pytest.raises(InputError, match="already has"):
        Office(desk)
    issues.bring_back(desk, office.id)
    assert office.today(KEY) == {"payment": 29920}


def test_31_a_paid_period_keeps_its_number(script):
    script.approve(script.issue())
    script.export()
    with pytest.raises(InputError, match="would become coupon 2"):
        script.book.save_issue(script.terms(start="2026-03-23"), 1)
    script.book.save_issue(script.terms(start="2026-06-23"), 1)  # a day's slip is only corrected


@pytest.mark.parametrize(
    ("heading", "mark", "reason"),
    [
        ("Примечание", "арест", "Arrest"),
        ("Арест", "да", "Arrest"),
        ("Ограничения", "В залоге у банка", "Pledge: В залоге у банка"),
        ("Комментарий", "умерла 01.09.2026", "Death: умерла 01.09.2026"),
        ("", "выплаты приостановлены", "выплаты приостановлены"),
    ],
)
def test_33_a_marked_holder_is_held_in_every_payment_until_released(script, heading, mark, reason):
    book, issue = script.book, script.book.save_issue(script.terms())
    book.load_list(issue, 1, script.listed(heading=heading, marks=("", mark, "нет" if heading else "")))
    assert reason.casefold() in said(script.approve)[1].casefold()
    book.set_account(B.inn, account=B.account, bic=BIC, bank=BANK, corr_account=CORR_ACCOUNT)
    book.load_list(issue, 2, script.listed())
    script.approve(issue, 2)
    assert script.sent() == [2992, 8976] * 2
    book.release(B.inn, "lifted by the court")
    assert script.sent() == [17952] * 2
    with pytest.raises(InputError, match="no hold"):
        book.release(B.inn, "again")


@pytest.mark.parametrize("mark", ["арест снят", "был в залоге", "100"])
def test_33_an_unclear_mark_is_a_question(script, mark):
    with pytest.raises(InputError, match=mark):
        script.book.load_list(script.issue(), 2, script.listed(heading="Арест", marks=("", mark, "")))


def test_33_a_hold_by_hand_and_the_same_list_with_a_new_mark(script):
    script.approve(script.issue())
    script.book.hold(A.inn, "pledge")
    script.book.load_list(1, 1, script.listed(heading="Примечание", marks=("", "арест", "")))
    assert script.sent() == [8976]


@pytest.mark.parametrize(
    "purpose",
    [
        "Аренда",
        "Купон 1",
        'Купон 1 по облигациям ООО "Другой эмитент" 01 4-02-00000-R',
        'Купон 1 по облигациям ООО "Условный эмитент 2" 01',
        f"Купон 1 по облигациям {NUMBER}-001P",
        f"Купон 2 по облигациям {NUMBER}",
    ],
)
def test_34_a_debit_for_something_else_does_not_pay_a_waiting_order(script, purpose):
    script.approve(script.issue())
    b = script.export()[1]
    assert script.load(typed(B, 17952, purpose)) == ["unmatched"]
    (line,) = script.book.unmatched()
    assert (line.day, line.debit, line.amount, line.number, line.account) == (DUE, True, 17952, "5001", B.account)
    script.book.match(line.id, b.number)
    assert script.book.balances()[1].paid == 17952


def test_35_a_return_that_cites_no_order(desk):
    office = Office(desk)
    first = office.pay()[1]
    office.load(returned(first))
    office.set_account(B, 77)
    (second,) = office.export("2026-09-24")
    office.load(debit(second, "24.09.2026"))
    assert office.load(returned(second, "25.09.2026", Номер=7002)) == ["returned"]  # the first is back already
    other = Office(desk, series="02")
    sent = [order for order in other.pay(on="2026-10-20") if order.amount == 2992]
    assert other.load(returned(sent[0], "21.10.2026", Номер=7003)) == ["unmatched"]


@pytest.mark.parametrize("matched", [True, False])
def test_36_a_shortfall_is_named_and_only_a_chosen_share_goes(script, matched):
    issue = script.issue()
    if matched:
        script.book.record_funding(issue, 1, D(9000), day("2026-09-18"))
    else:
        assert script.load(credit(9000, "18.09.2026", "Перевод", ПлательщикИНН=ISSUER_INN)) == ["unmatched"]
    with pytest.raises(
        InputError, match=r"9,000\.00 ₽ of 29,920\.00 ₽, which is 20,920\.00 ₽ short".replace(" ₽", ".₽")
    ):
        script.book.approve(issue, 1)
    script.approve(issue)
    if matched:
        assert script.sent() == [900, 5400, 2700]
    else:
        with pytest.raises(InputError, match="less than the payment"):
            script.export()


def test_37_no_money_from_the_issuer_is_a_warning(script):
    script.approve(script.issue())
    sent, text = said(script.sent)
    assert (sent, "No money from the issuer" in text) == ([2992, 17952, 8976], True)
    script.approve(script.issue(series="02", registration_number=""))
    script.book.record_funding(2, 1, D(29920), DUE)
    assert "No money" not in said(script.sent)[1]


def test_38_a_past_coupon_needs_a_tick(script):
    issue = script.issue(role="issuer", issuer_inn=US.inn, start="2026-01-20")
    with pytest.raises(InputError, match="may have been paid"):
        script.book.approve(issue, 1)
    script.book.approve(issue, 1, already_paid=True)
    assert script.sent() == []


def register(script, holders, *options):
    arguments = ["register", str(script.terms()), "--coupon", "2", "--holders", str(holders), "--json", *options]
    return CliRunner().invoke(main, arguments)


def test_39_a_list_of_another_day_is_refused_everywhere(script):
    listed = script.listed(title="Список владельцев на 18.09.2026")
    with pytest.raises(InputError, match=r"of 18\.09\.2026, but the record date is 18\.12\.2026") as refusal:
        script.book.load_list(script.issue(), 2, listed)
    result = register(script, listed, "--confirm")
    assert (result.exit_code, refusal.value.problems[0].message in result.stderr) == (2, True)


def test_the_command_line_makes_the_windows_checks(script):
    assert "2 individuals are paid with no tax" in register(script, script.listed()).stderr
    marked = script.listed(heading="Примечание", marks=("", "арест", ""))
    refused, listed = register(script, marked), register(script, marked, "--confirm")
    assert (refused.exit_code, refused.stdout, "Row 3" in refused.stderr) == (2, "", True)
    assert (listed.exit_code, '"hold": "арест"' in listed.stdout) == (0, True)


def test_a_statement_of_the_future_is_questioned(script):
    script.approve(script.issue())
    with pytest.raises(InputError, match=r"21\.09\.2062"):
        script.load(typed(B, 17952, NAMED, on="21.09.2062"))
    assert script.load(typed(B, 17952, NAMED, on="28.09.2026")) == ["paid"]  # Friday's, dated on Monday


def test_an_issuer_pays_its_agent_on_the_funding_day(script):
    issue = script.issue(role="issuer", pays_to="paying-agent", funding_days=2)
    with pytest.raises(InputError, match="its paying agent"):
        script.approve(issue)
    script.book.set_paying_agent(**B.recipient._asdict())
    script.approve(issue)
    sent, text = said(lambda: script.export(day("2026-09-17")))
    assert ([(order.account, order.amount) for order in sent], "earlier" in text) == ([(B.account, 29920)], False)
    assert ledger.active_registers(script.book._desk, issue)[0].frozen.pay_on == date(2026, 9, 17)


def test_an_issuer_pays_its_own_holders_with_tax_within_five_working_days(script):
    issue = script.issue(role="issuer", pays_to="holders", record_days=7)  # the record date is 10.09.2026
    script.approve(issue)
    assert ledger.active_registers(script.book._desk, issue)[0].frozen.pay_on == date(2026, 9, 17)
    assert script.sent() == [2992 - 389, 17952, 8976 - 1167]
    script.book.save_issue(script.terms(role="issuer", record_days=7), issue)
    with pytest.raises(InputError, match="Whom we pay"):
        script.approve(issue)


def test_bonds_left_out_of_a_list_stay_owed_and_are_not_late(desk):
    office = Office(desk, [A, B])
    assert [order.amount for order in office.pay()] == [2992, 17952]
    standing = office.standing()
    assert (standing.state, standing.left, standing.overdue, office.today()["payment"]) == (
        "unclaimed",
        8976,
        False,
        8976,
    )
    office.list(A, B, C)
    assert [order.amount for order in office.pay(on="2026-12-18")] == [8976]
    assert office.standing().state == "paid"


@pytest.mark.parametrize(
    ("purpose", "series", "number"),
    [
        ("Выплата 14 купона по облигациям 4B02-03-00000-R-001P.", ["001Р-03"], 14),
        ("купон №3, рег. номер 4В02-03-00000-R", ["БО-03"], 3),
        ("Купонный доход за 2-й купонный период, серия 001P-03 ООО Условный эмитент, без НДС", ["001Р-03"], 2),
        ("Условный эмитент БО-03 купонный доход 1000 шт.", ["БО-03"], None),
        ("Купон 29,92 руб. Условный эмитент БО-03 4B02-09-11111-R", [], None),
        ("Облигации серии БО-03 ООО Условный эмитент Плюс", [], None),
    ],
)
def test_what_a_purpose_names(purpose, series, number):
    known = {"БО-03": "4B02-03-00000-R", "001Р-03": "4B02-03-00000-R-001P"}
    finder = IssueFinder(resolved(terms(series=name, registration_number=code)) for name, code in known.items())
    assert ([issue.terms.series for issue in finder.named_in(purpose)], coupon_named(purpose)) == (series, number)


def test_a_debit_of_the_whole_sum_stops_a_share_of_it_and_any_other_needs_a_tick(script):
    script.book.record_funding(script.issue(), 1, D(9000), DUE)
    script.approve()
    script.load(typed(A, 2992, "Перечисление"), typed(B, 5, "Перечисление", on="01.08.2026", number=6))
    sent, text = said(script.sent)
    assert (sent, "unmatched debits to these payees" in text) == ([5400, 2700], True)
