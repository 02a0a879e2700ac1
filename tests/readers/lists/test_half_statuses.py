"""A status that names only the kind of holder. All data is made up."""

import pytest

from tests.readers.lists.test_lists_meaning import COMPANY, PERSON, asked, with_columns

FOREIGN = "9909000004"


def read(status, inn, country):
    return with_columns("Налоговый статус;ИНН;Страна регистрации", f"{status};{inn};{country}")


@pytest.mark.parametrize("status", ["юрлицо", "юр. лицо", "ЮЛ", "Юридическое лицо"])
@pytest.mark.parametrize(("inn", "country"), [(COMPANY, ""), (COMPANY, "Россия"), ("", "РФ")])
def test_a_russian_company_is_resident(status, inn, country):
    reading = read(status, inn, country)
    assert (reading.records[0].tax_status, asked(reading)) == ("resident-company", [])


@pytest.mark.parametrize(
    ("status", "inn", "country"),
    [
        ("ЮЛ", "", ""),
        ("ЮЛ", FOREIGN, ""),
        ("ЮЛ", FOREIGN, "Россия"),
        ("ЮЛ", COMPANY, "Кипр"),
        ("ЮЛ", PERSON, "Россия"),
        ("физлицо", PERSON, "Россия"),
        ("ФЛ", PERSON, ""),
    ],
)
def test_residence_is_never_guessed(status, inn, country):
    reading = read(status, inn, country)
    assert reading.records[0].tax_status == ""
    assert any("whether the holder is a tax resident" in text for text in asked(reading))
