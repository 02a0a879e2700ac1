"""The awkward reference lists, through the command line. The right values are in their README."""

import json

import pytest
from click.testing import CliRunner

from bondoffice.cli import main
from tests.support import shared

PEOPLE = ["Образцов Пётр Ильич", "Примерова Анна Сергеевна"]
FOUR = [100, 200, 300, 400]


def register(name):
    folder = shared("holder-lists/awkward")
    arguments = ["register", str(folder / "issue.toml"), "--coupon", "1", "--holders", str(folder / name)]
    return CliRunner().invoke(main, [*arguments, "--withhold", "--json"], env={"LANGUAGE": "en"})


@pytest.mark.parametrize(
    ("name", "key", "expected"),
    [
        ("type-c-header.csv", "type_c", [False, True]),
        ("type-c-account-type.csv", "type_c", [False, True]),
        ("payee-header.csv", "payee", ["АО «Условный брокер»"] * 2),
        ("treaty-rate-header.csv", "tax", ["2334.00", "1197.00"]),
        ("treasury-account.csv", "income", ["17952.00", "0.00"]),
        ("personal-account-header.csv", "account", ["40817810200000000001"]),
        ("details-in-one-cell.csv", "bic", ["044525998"] * 4),
        ("inn-kpp-one-cell.csv", "inn", ["770000000156", "770000000220", "020000000363", "7700000048"]),
        ("status-in-two-columns.csv", "tax", ["389.00", "778.00", "1167.00", "0.00"]),
        ("deponent-and-owner.csv", "name", PEOPLE),
        ("incl-pledged.csv", "quantity", [600, 400]),
        ("surname-only.csv", "name", PEOPLE),
        ("patronymic-dropped.csv", "name", PEOPLE),
        ("fio-and-company-columns.csv", "name", [*PEOPLE, "Условный Иван Олегович", "ООО «Пример»"]),
        ("ndfl-13-column.csv", "tax", ["490560.00"]),
        ("inn-placeholder.csv", "tax", ["233376.00"] * 2),
        ("namesakes-no-inn.csv", "tax", ["233376.00"] * 2),
        ("quantity-with-words.csv", "quantity", FOUR),
        ("footer-count.csv", "quantity", [300, 400]),
        ("footer-of-which.csv", "quantity", [100, 200]),
        ("signature-no-gap.xlsx", "quantity", FOUR),
        ("address-on-second-line.xlsx", "quantity", FOUR),
        ("nominee-of-which.xlsx", "quantity", [300, 300]),
        ("nominee-sections.xlsx", "quantity", FOUR),
        ("persons-and-companies-sheets.xlsx", "quantity", FOUR),
        ("two-tables-one-sheet.xlsx", "quantity", FOUR),
        ("merged-name-two-depo.xlsx", "inn", ["770000000156", "770000000156", "020000000363", "7700000048"]),
    ],
)
def test_read_right(name, key, expected):
    assert [line[key] for line in json.loads(register(name).stdout)["lines"]] == expected


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("two-isins.csv", "RU000A10A6V6, RU000A10DPM5"),
        ("own-rate.csv", "no tax status"),
        ("status-vs-inn.csv", "is a person's"),
        ("formula-rate-no-value.xlsx", "formula with no saved value"),
        ("formula-quantity-no-value.xlsx", "formula with no saved value"),
        ("status-ip-du.csv", "Доверительный управляющий"),
    ],
)
def test_refused(name, said):
    result = register(name)
    assert (result.exit_code, said in result.stderr) == (2, True)
