"""A reader may take a mutated file or refuse it, never fail. BONDOFFICE_FUZZ sets the count."""

import os
import random
import re
from contextlib import suppress
from pathlib import Path

import pytest

from bondoffice.core.common.problems import InputError
from bondoffice.core.duties.agenda import agenda
from bondoffice.readers.bank_of_russia import parse_reply
from bondoffice.readers.calendar_file import read_calendar
from bondoffice.readers.document import draft_text, read_document, read_draft
from bondoffice.readers.issue_file import read_issue
from bondoffice.readers.lists import HOLDERS, load_list
from bondoffice.readers.statement import read_statement
from bondoffice.reports.duties.agenda import agenda_report
from bondoffice.reports.issues.issues import schedule_report
from bondoffice.services.commands.offers import allot
from tests.office import credit, statement
from tests.support import EXAMPLES, calendar_xml, resolved

NUMBERS = [
    b"0",
    b"1",
    b"-1",
    b"366",
    b"1200",
    b"2200",
    b"9999",
    b"1e400",
    b"nan",
    b"9" * 15,
    b"9" * 5000,
    b"0.000001",
    b"",
    "²".encode(),
]


def whole_life(path):
    issue = resolved(read_issue(path))
    return schedule_report(issue), agenda_report(agenda(issue))


READERS = {
    **{letter: (path.read_bytes(), whole_life) for letter, path in EXAMPLES.items()},
    "holders": (
        "ФИО;Кол-во;ИНН;БИК\nА;2 332;0000000025;044525997\nБ;5;;\nИтого;2337".encode(),
        lambda path: load_list(path, HOLDERS),
    ),
    "bids": (
        "Участник;Количество;Ставка;Время\nА;300;11,90;11:02\nБ;250;12;11:05".encode(),
        lambda path: allot(EXAMPLES["K"], path, None).report(),
    ),
    "statement": (statement(credit(100, "21.09.2026", "Возврат п/п 5"), through="30.09.2026"), read_statement),
    "calendar": (calendar_xml(2028, working="02.26").encode(), read_calendar),
    "key-rate": (
        b"<a><KR><DT>2026-07-27T00:00:00+03:00</DT><Rate>14.00</Rate></KR></a>",
        lambda path: parse_reply("key-rate", path.read_bytes()),
    ),
    "document": (
        (Path(__file__).parent / "documents" / "amortising.txt").read_bytes(),
        lambda path: draft_text(read_draft([read_document(path)])),
    ),
}


def mutated(data, dice):
    for _change in range(dice.randint(1, 3)):
        at, numbers = dice.randrange(len(data) + 1), list(re.finditer(rb"\d+", data))
        if numbers and dice.random() < 0.7:
            number = dice.choice(numbers)
            data = data[: number.start()] + dice.choice(NUMBERS) + data[number.end() :]
        else:
            data = (
                data[:at] + dice.choice([b"", dice.randbytes(2), data[at // 2 : at]]) + data[at + dice.randrange(12) :]
            )
    return data


@pytest.mark.parametrize("name", READERS)
def test_a_mutated_file_is_read_or_refused(name, tmp_path):
    (sample, read), dice, path = READERS[name], random.Random(name), tmp_path / "file"
    path.write_bytes(sample)
    assert read(path)
    for _case in range(int(os.environ.get("BONDOFFICE_FUZZ", "60"))):
        path.write_bytes(mutated(sample, dice))
        with suppress(InputError):
            read(path)
