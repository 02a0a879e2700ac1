"""Orders that a bank will take: what is held, what is filled in, and what the file says."""

from dataclasses import replace
from decimal import Decimal as D

import odin_palace_py
import pytest

from bondoffice.core.common.problems import InputError
from bondoffice.core.parties.banking import Banking, check_banking, purpose_problem
from bondoffice.core.parties.own_details import BankAccount, Counterparty
from bondoffice.core.parties.payees import Payee, check_payee
from bondoffice.demo.book import US
from bondoffice.demo.made_up import made_up_account
from bondoffice.reports.payments.settlements import hold_reason
from bondoffice.services.book.settings import put_settings, save_settings, settings
from bondoffice.services.holders import holder_accounts
from bondoffice.services.ledger import ledger
from bondoffice.services.registers.register_preview import preview_register
from bondoffice.services.upkeep import book_check
from tests.office import KEY, A, B, C, Office, debit

# A made-up bank in Tula; the keys of its accounts are worked out by the Bank of Russia's rule.
TULA = "047003997"
TULA_CORR, OTHER_CORR = "30101810600000000997", "30101810400000000100"


def at_tula(holder, bank="", corr_account=""):
    return holder._replace(bic=TULA, bank=bank, corr_account=corr_account)


def written(desk):
    """Each order's keys. The file is taken away, as a bank's program would."""
    path = desk.book.path.with_name("orders.txt")
    data = path.read_bytes()
    path.unlink()
    assert odin_palace_py.parse(data).warnings == []
    documents = data.decode("cp1251").split("СекцияДокумент=")[1:]
    return [dict(line.split("=", 1) for line in text.splitlines() if "=" in line) for text in documents]


def reasons(office):
    found = ledger.ledger_of(office.desk, office.issue, KEY)
    return [hold_reason(found.facts, account) for account in found.accounts]


def held(office):
    assert not any(item.faults for item in book_check.checks(office.desk))
    return office.standing().record.summary.held


def test_only_the_treasury_and_the_bank_of_russia_need_no_correspondent_account():
    def lacking(account, bic):
        return [p.key for p in check_payee(Payee("Имя", account=account, bic=bic)) if p.message == "Fill this in."]

    assert lacking(A.account, A.bic) == ["bank", "corr_account"]
    assert lacking("03100643000000018500", "017003983") == lacking(A.account, "044525000") == ["bank"]


def test_a_purpose_takes_just_the_codes_that_a_bank_does():
    allowed = {*range(32, 127), 168, 184, 185, *range(192, 256)}
    respelt = "«»“”„‘’–—…\u00a0\u00ad"
    for code in (*range(32, 152), *range(153, 256)):  # cp1251 has no 152
        sign = bytes([code]).decode("cp1251")
        assert (purpose_problem(f"a{sign}b") is None) == (code in allowed or sign in respelt), code


@pytest.mark.parametrize(
    ("key", "good", "bad"),
    [
        ("kbk", ["1" * 20], ["1" * 19, "0"]),
        ("oktmo", ["0", "45000000", "45000000001"], ["450000001", "4500000a"]),
        ("payer_status", ["02"], ["2", "001"]),
        ("person_code", ["", "1", "5"], ["0", "6", "11"]),
        ("currency_code", ["", "12345"], ["1234", "VO12345"]),
        ("tax_purpose", ["ЕНП «налог»"], [" ", "§ 1"]),
    ],
)
def test_the_codes_of_an_order(key, good, bad):
    found = [[p.key for p in check_banking(replace(Banking(), **{key: value}))] for value in good + bad]
    assert found == [[]] * len(good) + [[key]] * len(bad)


def bank_of(order, side="Получатель"):
    return tuple(order[side + key] for key in ("Банк1", "Банк2", "Корсчет"))


def test_a_bic_fills_blanks_only_and_an_unknown_bank_is_held_until_it_is_given(desk):
    office = Office(desk, (A._replace(bank="", corr_account=""), at_tula(B), C._replace(bank="Мой банк, г. Химки")))
    office.send()
    assert list(map(bank_of, written(desk))) == [
        ('Филиал Москва-Север АО "ТБанк"', "г. Москва", "30101810745374525997"),
        ("Мой банк", "г. Химки", C.corr_account),
    ]
    assert (held(office), reasons(office)[1]) == (
        17952,
        "Held until it is put right under Bank details. Bank: Fill this in. Correspondent account: Fill this in.",
    )

    Office(desk, (A, B, at_tula(C, "АО «Пример», г. Тула", TULA_CORR)), series="02")
    assert held(office) == 17952  # another holder's line teaches nothing
    given = BankAccount(B.account, TULA, "АО «Пример», г. Тула", TULA_CORR)
    holder_accounts.set_account(desk, office.holder_id(B), given)
    office.export()
    assert list(map(bank_of, written(desk))) == [("АО «Пример»", "г. Тула", TULA_CORR)]


def test_an_issuer_pays_the_real_depository_from_its_bic_alone(desk):
    # The BIC, the INN and the correspondent account are in 4.5.2 of Magnit's decision. The account is made up.
    depository = Payee("НКО АО НРД", "7702165310", account="30411810900000000001", bic="044525505")
    office = Office(desk, role="issuer", isin="RU000A10A6V6")
    save_settings(desk, replace(US, counterparties=(Counterparty("depository", depository),)))
    office.send()
    (order,) = written(desk)
    assert bank_of(order) == ("НКО АО НРД", "г. Москва", "30105810345250000505")
    assert bank_of(order, "Плательщик") == ("АО «Вымышленный банк»", "г. Москва", US.accounts[0].corr_account)


@pytest.mark.parametrize("prefix", ["40807", "40820", "42601", "30231"])
def test_a_non_resident_waits_for_the_currency_code_and_the_rest_go(desk, prefix):
    office = Office(desk, (A._replace(account=made_up_account(prefix, 1)), B, C))
    (warned,) = preview_register(desk, office.issue, office.issue.payment(KEY)).problems
    assert warned.message.startswith(f"{A.name}: money for a non-resident's account will wait for the VO code")
    assert [order.amount for order in office.send()] == [17952, 8976]
    assert not any("VO" in order["НазначениеПлатежа"] for order in written(desk))
    assert held(office) == 2992
    assert "currency operation code" in reasons(office)[0]

    save_settings(desk, replace(settings(desk, Banking), currency_code="12345"))
    assert held(office) == 0
    (order,) = office.export()
    assert written(desk)[0]["НазначениеПлатежа"].startswith("{VO12345}Купон 1 по облигациям")
    # Only the purpose ties a part payment to its order; the second has lost its code.
    bare = 'Купон 1 по облигациям ООО "Условный эмитент" 01, 100 шт. НДС не облагается'
    parts = debit(order, Сумма=992), debit(order, Сумма=2000, НазначениеПлатежа=bare)
    assert (office.load(*parts), office.balance(A).paid) == (["paid", "paid"], 2992)


def test_an_issuers_order_names_the_issue_whatever_the_wording(desk):
    office = Office(desk, role="issuer", registration_number="")
    with pytest.raises(InputError, match="Enter its ISIN or registration number"):
        office.send()
    office.change(isin="RU000A10A6V6")
    (order,) = office.export(purpose="{payment}")
    assert (written(desk)[0]["НазначениеПлатежа"], order.amount) == ("RU000A10A6V6 Купон 1", D(29920))
    assert office.load(debit(order, Номер=555)) == ["paid"]


@pytest.mark.parametrize(
    ("changes", "purpose", "cause"), [({}, "{number}", "needs a purpose"), ({"series": "§1"}, "{series}", "§")]
)
def test_a_purpose_that_the_terms_spoil_is_refused(desk, changes, purpose, cause):
    office = Office(desk, **changes)
    with pytest.raises(InputError, match=cause):
        office.send(purpose=purpose)
    assert office.standing().state == "to-send"


def test_our_account_from_an_older_book_must_be_whole_too(desk):
    office = Office(desk)
    with desk.changing(), desk.action("older details"):
        put_settings(desk, replace(US, accounts=(replace(US.accounts[0], bic=TULA, corr_account=""),)))
    with pytest.raises(InputError, match="Complete them under Reference"):
        office.send()
