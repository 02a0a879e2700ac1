from dataclasses import replace

from PySide6.QtWidgets import QApplication

from bondoffice.core.parties.own_details import Profile
from bondoffice.services.book.settings import save_settings, settings
from bondoffice.services.issues.issues import save_issue
from tests.readers.test_document import source
from tests.support import EXAMPLES, example, fixed

NAMES = {"issuer": "ООО «Условный эмитент»", "series": "01", "quantity": "1000", "start": "21.09.2026"}
TAXING_DEPOSITORY = Profile(usual_role="depository", usual_withholding="yes")


def new_issue(user):
    user.window.workspace.open_issue(None)
    user.menu("New issue", "Fixed rate")


def shown(user):
    role, tax = user.form.input("role"), user.form.input("tax_agent")
    return role.value(), tax.value(), role.isVisible()


def test_the_first_issue_asks_and_later_ones_start_with_its_answer(user):
    new_issue(user)
    assert shown(user) == ("paying-agent", False, True)
    user.fill(NAMES | {"role": "Depository", "tax_agent": True})
    user.click("Save")
    user.start()
    new_issue(user)
    assert shown(user) == ("depository", True, True)
    user.fill(NAMES | {"series": "02", "tax_agent": False})
    user.click("Save")
    assert settings(user.desk, Profile) == TAXING_DEPOSITORY


def test_no_is_an_answer_and_reference_changes_it(user):
    new_issue(user)
    user.fill(NAMES)
    user.click("Save")
    new_issue(user)
    assert shown(user) == ("paying-agent", False, False)
    user.click("Cancel")
    user.click("Reference")
    user.tab("Our details")
    assert user.form.input("usual_withholding").currentText() == "No"
    user.fill({"usual_withholding": "Yes"})
    user.click("Save")
    new_issue(user)
    assert shown(user) == ("paying-agent", True, False)


def test_a_book_that_has_not_said_offers_its_latest_issue(user):
    save_issue(user.desk, fixed(series="09", role="issuer"))
    save_issue(user.desk, fixed(series="02", role="depository", tax_agent=True))
    new_issue(user)
    assert shown(user) == ("depository", True, True)
    user.click("Cancel")
    assert settings(user.desk, Profile) == Profile()


def test_a_draft_keeps_the_books_choice_when_a_document_is_added(user):
    save_settings(user.desk, TAXING_DEPOSITORY)
    user.click("Issues")
    user.file(source("floater"))
    user.menu("New issue", "From the issue's document…")
    QApplication.clipboard().setText("Условия размещения облигаций. Дата начала размещения: 1 апреля 2026 года.")
    user.menu("Add a document", "From pasted text")
    assert shown(user) == ("depository", True, True)
    user.click("Cancel", "Discard")


def test_an_issue_file_keeps_what_it_says_and_decides_nothing(user):
    half = replace(TAXING_DEPOSITORY, usual_role="")
    save_settings(user.desk, half)
    user.click("Issues")
    user.file(EXAMPLES["R"])
    user.menu("New issue", "From an issue file…")
    user.click("Save")
    assert (user.desk.issues()[0].terms, settings(user.desk, Profile)) == (example("R"), half)
