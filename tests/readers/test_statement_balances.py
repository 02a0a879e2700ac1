from decimal import Decimal as D

import pytest

from bondoffice.core.common.problems import InputError
from bondoffice.readers.statement import read_statement
from tests.office import OURS, statement
from tests.support import day, shared


def spans(tmp_path, content):
    (path := tmp_path / "in.txt").write_bytes(content)
    return list(read_statement(path).spans)


@pytest.mark.parametrize(
    ("written", "read"),
    [
        (("1500.50", "0"), (D("1500.50"), 0)),
        (("1 500,50", "-20.00"), (D("1500.50"), -20)),
        (("7", ""), (7, None)),
        (None, (None, None)),
    ],
)
def test_balances_are_read_if_they_are_given(tmp_path, written, read):
    found = spans(tmp_path, statement(through="30.09.2026", balances=written))
    assert found == [(OURS, day("2026-09-01"), day("2026-09-30"), *read)]


def test_daily_sections_in_any_order_give_the_first_opening_and_the_last_closing(tmp_path):
    section = "СекцияРасчСчет\r\nДатаНачала={0}.09.2026\r\nДатаКонца={0}.09.2026\r\nРасчСчет={1}\r\n"
    section += "НачальныйОстаток={2}\r\nКонечныйОстаток={3}\r\nКонецРасчСчет\r\n"
    days = "".join(section.format(on, OURS, *sums) for on, *sums in ((11, 20, 30), (14, 30, 40), (10, 10, 20)))
    content = statement().replace("КонецФайла".encode("cp1251"), f"{days}КонецФайла".encode("cp1251"))
    assert spans(tmp_path, content) == [(OURS, day("2026-09-10"), day("2026-09-14"), 10, 40)]


def test_a_balance_that_cannot_be_read_is_named(tmp_path):
    with pytest.raises(InputError, match="КонечныйОстаток cannot be read: “много”"):
        spans(tmp_path, statement(through="30.09.2026", balances=(1, "много")))


def test_a_real_statements_lines_lead_from_its_opening_balance_to_its_closing_one():
    found = read_statement(shared("bank/statement_vtb24_1.02.txt"))
    (span,) = found.spans
    assert span.closing - span.opening == sum(-line.amount if line.debit else line.amount for line in found.lines)
