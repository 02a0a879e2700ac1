"""`register` taxes as the book does. The made-up issue pays 29.92 a bond on 21.09 and 21.12.2026."""

import json

import pytest

from bondoffice.readers.issue_file import issue_text
from bondoffice.readers.lists import load_list
from bondoffice.readers.lists.kinds.orders import TENDERS
from tests.office import terms
from tests.test_cli import holders, run

HEAD = "Наименование;Количество;ИНН;Налоговый статус;Расходы на приобретение\n"
PERSON = "Примеров Пример;1000;;ФЛ, резидент;"


@pytest.fixture
def register(tmp_path):
    def make(line, *options, coupon=1, **changes):
        path = tmp_path / "issue.toml"
        path.write_text(issue_text(terms(tax_agent=True, **changes)), "utf-8")
        result = run(
            "register", path, "--coupon", coupon, "--holders", holders(tmp_path, HEAD + line), "--json", *options
        )
        return None if result.exit_code else json.loads(result.stdout)["total"]["tax"], result.stderr

    return make


@pytest.mark.parametrize(("more", "tax"), [({}, "7480.00"), ({"traded": True}, "5984.00"), ({"state": True}, "0.00")])
def test_a_foreign_company(register, more, tax):
    assert register("Fictive Ltd;1000;;foreign company;", **more)[0] == tax


def test_a_later_coupon_says_that_it_knows_of_no_earlier_income(register):
    assert ["no earlier income" in register(PERSON, coupon=number)[1] for number in (1, 2, 3)] == [False, True, False]


def test_a_redemption_to_a_person_waits_for_the_terms(register):
    direct = {"role": "issuer", "pays_to": "holders", "count": 1}
    tax, said = register(PERSON, **direct)
    assert (tax, "withhold_on_redemption" in said) == (None, True)
    assert register(PERSON + "900 000,00", withhold_on_redemption="yes", **direct)[0] == "16890.00"


def test_the_questions_about_holders(register):
    nominee = "Fictive Custody;1000;9909000004;номинальный держатель;"
    tax, said = register(nominee)
    assert (tax, "9909" in said, register(nominee, "--confirm")[0]) == (None, True, "0.00")
    tax, said = register("Раздел 1;1000;;нераскрытый владелец;")
    assert (tax, "budget code" in said) == ("8976.00", True)
    assert register("Раздел 1;1000;;нераскрытое ЮЛ;") == ("8976.00", "")
    assert register("Неустановленное лицо;1000;;;", "--confirm")[0] == "0.00"


def test_tenders_carry_the_cost_and_the_broker(tmp_path):
    text = "ФИО;Количество;Подтверждённые расходы;Налог удерживает брокер\nА Б;5;4 900,50;нет\nВ Г;1;;да\n"
    found = load_list(holders(tmp_path, text), TENDERS).records
    assert [(item.cost, item.broker_withholds) for item in found] == [(4900.5, False), (None, True)]
