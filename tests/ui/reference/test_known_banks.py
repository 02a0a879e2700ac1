from functools import partial

from bondoffice.demo.made_up import BIC, made_up_account
from tests.office import A, B, C, Office
from tests.services.bank.test_bank_orders import TULA, TULA_CORR, at_tula, written
from tests.services.book.test_banks import ed807
from tests.ui.payments.test_payment_run import open_payment

BANK, CORR_ACCOUNT = 'Филиал Москва-Север АО "ТБанк", г. Москва', "30101810745374525997"
AT_TULA = at_tula(C, "АО «Пример», г. Тула", TULA_CORR)


def bank_after(user, typed, prefix=""):
    user.fill({prefix + key: value for key, value in typed.items()})
    return user.form.input(prefix + "bank").text(), user.form.input(prefix + "corr_account").text()


def test_a_known_bic_fills_its_bank_and_leaves_what_was_typed_for_it(user):
    Office(user.desk, (A, B, AT_TULA))
    user.click("Reference")
    user.tab("Our details")
    user.click("Add an account")
    row = "accounts[2]."
    assert bank_after(user, {"bic": BIC}, row) == (BANK, CORR_ACCOUNT)
    assert bank_after(user, {"bic": "049999999"}, row) == ("", "")
    assert bank_after(user, {"bic": "044525505"}, row) == ("НКО АО НРД, г. Москва", "30105810345250000505")
    assert bank_after(user, {"bic": TULA}, row) == ("", "")  # a list has it, and the directory does not
    assert bank_after(user, {"bank": "Мой банк", "corr_account": TULA_CORR}, row) == ("Мой банк", TULA_CORR)
    assert bank_after(user, {"bic": BIC}, row) == (BANK, CORR_ACCOUNT)
    assert bank_after(user, {"bic": TULA, "account": made_up_account("40702", 7)}, row) == ("Мой банк", TULA_CORR)

    user.click("Add a counterparty")
    typed = {"name": "Другой", "account": made_up_account("40702", 8), "bank": "Сначала имя", "bic": BIC}
    assert bank_after(user, typed, "counterparties[2].payee.") == ("Сначала имя", CORR_ACCOUNT)
    user.click("Save")
    assert not user.page.tabs.current()._is_edited()


def test_held_orders_are_cured_in_the_window(user, tmp_path):
    abroad = B._replace(account=made_up_account("40807", 2))
    office = Office(user.desk, (A._replace(bic="049999997", bank="", corr_account=""), abroad, AT_TULA))
    office.approve()
    open_payment(user, office.id)
    user.expect("Held, and still owed: 20,944.00")
    user.click("Show them")
    user.expect("Correspondent account: Fill this in.")

    def correct():
        assert bank_after(user, {"bic": BIC}) == (BANK, CORR_ACCOUNT)
        user.click("Confirm")

    user.click("Bank details…", correct)
    user.pick("компания 2")
    user.expect("needs a currency operation code")
    user.click("Reference")
    user.tab("Bank and postings")
    user.fill({"currency_code": "VO123"})
    user.click("Save")
    assert "5 digits" in user.complaint("currency_code")
    user.fill({"currency_code": "12345"})
    user.click("Save")
    user.click("Payments")
    user.expect("Send 29,920.00")

    user.file(user.desk.book.path.with_name("orders.txt"))
    user.click("Export orders…", user.checked("Save the file…"))
    assert [order["НазначениеПлатежа"][:9] for order in written(user.desk)] == ["Купон 1 п", "{VO12345}", "Купон 1 п"]


def test_the_directory_is_searched_and_replaced_in_the_window(user, tmp_path):
    user.click("Reference")
    user.tab("Banks")
    user.expect("directory of 17.04.2026")
    user.type(user.page.tabs.current().table.search, "30105810345250000505")
    user.qtbot.waitUntil(lambda: len(user.rows()) == 1)
    assert "НКО АО НРД" in str(user.rows())
    user.type(user.page.tabs.current().table.search, "")

    def answer(button):
        user.expect("1 against 1428")
        user.click(button)

    for button, day in (("Cancel", "17.04.2026"), ("Replace the directory", "01.12.2026")):
        user.file(ed807(tmp_path))
        user.click("Load a newer directory…", partial(answer, button))
        user.expect(f"directory of {day}")
    assert "АО «Пример»" in str(user.rows())
