from bondoffice.demo.made_up import BANK, BIC, CORR_ACCOUNT, made_up_account
from tests.office import A, B, C, Office
from tests.services.test_bank_orders import TULA, TULA_CORR, at_tula, written
from tests.ui.test_payment_run import open_payment

AT_TULA = at_tula(C, "АО «Пример»", TULA_CORR)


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
    assert bank_after(user, {"bic": TULA}, row) == ("АО «Пример»", TULA_CORR)
    assert bank_after(user, {"bank": "Мой банк", "bic": TULA}, row) == ("Мой банк", TULA_CORR)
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

    def go_on():
        user.expect("no city for: АО «Пример»")
        user.click("Go on without the city")

    user.file(user.desk.book.path.with_name("orders.txt"))
    user.click("Export orders…", lambda: user.click("Save the file…", go_on))
    assert [order["НазначениеПлатежа"][:9] for order in written(user.desk)] == ["Купон 1 п", "{VO12345}", "Купон 1 п"]
