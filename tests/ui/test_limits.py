"""The editor holds the same limits as an issue file."""

import pytest

from bondoffice.core.common.decoding import differences
from bondoffice.core.terms.validation import terms_from
from bondoffice.ui.issues.form_values import form_values
from tests.test_limits import BASE, TERMS

# The record date is chosen from a list, which holds nothing past the limit.
TYPED = {name: case for name, case in TERMS.items() if name != "record days"}


@pytest.mark.parametrize(("keys", "inside", "outside"), TYPED.values(), ids=TYPED)
def test_a_term_in_the_form(user, keys, inside, outside):
    user.click("Issues")
    user.do(lambda: user.page.edit(form_values(BASE | keys(outside))))
    user.click("Save")
    assert not user.desk.issues()
    assert any(user.complaint(key) for key, _entry in user.form.walk())
    user.do(lambda: user.form.set_values(form_values(BASE | keys(inside))))
    user.click("Save")
    assert differences(user.desk.issues()[0].terms, terms_from(BASE | keys(inside))) == []


@pytest.mark.parametrize(
    ("rate", "count", "key"), [("18.12345678901", 4, "coupons[1].rate"), ("18", 177, "periods.count")]
)
def test_a_file_that_release_2_saved_past_a_limit_opens_whole(user, tmp_path, rate, count, key):
    path = tmp_path / "old.toml"
    path.write_text(
        'format = 1\nissuer = "ООО «Условное»"\nseries = "01"\nface = "1000"\nquantity = 5\nstart = 2025-01-15\n'
        f'coupons = [{{ first = 1, last = {count}, kind = "fixed", rate = "{rate}" }}]\n'
        f"[periods]\ncount = {count}\nmonths = 12\n",
        "utf-8",
    )
    user.click("Issues")
    user.file(path)
    user.menu("New issue", "From an issue file…")
    values = user.form.values()
    assert (values["coupons"][0]["rate"].replace(",", "."), values["periods"]["count"]) == (rate, str(count))
    user.click("Save")
    assert user.complaint(key)
    assert not user.desk.issues()
