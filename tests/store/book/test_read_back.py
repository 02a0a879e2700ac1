"""Whatever can be saved can be read back."""

import dataclasses
import json
import types
import typing
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pypdfium2
import pytest
from hypothesis import given
from hypothesis import settings as run_with
from hypothesis import strategies as st
from lxml import etree

from bondoffice.core.common.decoding import decode, encode, flatten, recall
from bondoffice.core.common.problems import InputError
from bondoffice.core.ledger.approval import Frozen
from bondoffice.core.ledger.summary import Summary
from bondoffice.core.life.events import EVENTS
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.banking import Banking
from bondoffice.core.parties.own_details import Profile, Signatory
from bondoffice.core.parties.particulars import Particulars
from bondoffice.core.tax.notices import Filing
from bondoffice.core.tax.rates import TaxTable
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.services.accounts.accounting import approved_report
from bondoffice.services.book.settings import save_settings, settings
from bondoffice.services.issues.issues import save_issue
from bondoffice.services.ledger import ledger
from bondoffice.store.book.sql import to_json
from bondoffice.writers.output import save
from bondoffice.writers.tax_notice import notice_file
from tests.office import US, Office
from tests.support import TODAY

RECORDS = (Profile, Banking, TaxTable, Terms, Particulars, Filing, Frozen, Summary, Payment, *EVENTS.values())
AWKWARD = "\x00\x01\x0b\x0c\x1b\x1f\uffff"
SCALARS = {
    str: st.text(AWKWARD + ' \nЯa"\\', max_size=4) | st.just("я" * 20_001),
    Decimal: st.builds(Decimal.scaleb, st.integers(-(10**20), 10**20).map(Decimal), st.integers(-30, 5)),
    int: st.integers(),
    date: st.dates(),
    datetime: st.datetimes(),
    bool: st.booleans(),
}


def anything(kind):
    """Any value that the type allows, whatever the checks on input say."""
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin in (typing.Union, types.UnionType):
        return st.one_of(st.none() if item is types.NoneType else anything(item) for item in arguments)
    if origin is typing.Literal:
        return st.sampled_from(arguments)
    if origin is tuple:
        return st.lists(anything(arguments[0]), max_size=1).map(tuple)
    if isinstance(kind, typing.NewType):
        return anything(kind.__supertype__)
    if kind in SCALARS:
        return SCALARS[kind]
    names = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else kind._fields
    hints = typing.get_type_hints(kind)
    return st.fixed_dictionaries({name: anything(hints[name]) for name in names}).map(lambda given: kind(**given))


@pytest.mark.parametrize("kind", RECORDS, ids=lambda kind: kind.__name__)
@run_with(max_examples=12)
@given(data=st.data())
def test_any_record_is_read_back_with_its_figures_and_words(kind, data):
    value = data.draw(anything(kind))
    back = dict(flatten(encode(recall(kind, json.loads(to_json(encode(value)))), defaults=True)))
    for key, saved in flatten(encode(value, defaults=True)):
        if not isinstance(saved, str):
            assert back[key] == saved
        elif saved:
            assert back[key] == saved.translate(dict.fromkeys(map(ord, AWKWARD), " ")).strip()


def test_a_pasted_word_line_break_is_a_space():
    assert decode(Profile, {"name": "АО\x0b«Пример»"}).name == "АО «Пример»"


@pytest.mark.parametrize("sign", "\x0b\x01\x1f")
def test_a_book_saved_with_such_a_name_opens_and_exports(qapp, desk, tmp_path, sign):
    office = Office(desk)
    save_issue(desk, replace(office.issue.terms, issuer=f"ООО{sign}Пример"), office.id)
    signer = Signatory("Директор", f"Иванов{sign}Иван")
    save_settings(desk, replace(US, name=f"АО{sign}Агент", signatories=(signer,), tax_office="7701", oktmo="45000000"))
    ours = settings(desk, Profile)
    assert (ours.name, office.issue.terms.issuer) == ("АО Агент", "ООО Пример")
    office.send()
    assert "Плательщик1=АО Агент\r\n" in desk.book.path.with_name("orders.txt").read_bytes().decode("cp1251")
    _register, report = approved_report(desk, *ledger.active_registers(desk, office.id))
    save(tmp_path / "a.xlsx", report)
    assert "ООО Пример" in str(list(openpyxl.load_workbook(tmp_path / "a.xlsx").active.values))
    save(tmp_path / "a.pdf", report)
    page = pypdfium2.PdfDocument((tmp_path / "a.pdf").read_bytes())[0]
    assert "ООО Пример" in " ".join(page.get_textpage().get_text_range().split())
    assert etree.fromstring(notice_file([], ours, "5.03", TODAY).data).find(".//ФИО").get("Имя") == "Иван"


def test_a_note_is_kept_as_typed_and_a_broken_character_saves_nothing(desk):
    with desk.changing(), desk.action("{note}", note=AWKWARD):
        pass
    with pytest.raises(InputError, match="broken character"), desk.changing(), desk.action("{note}", note="\udc80"):
        pass
    assert desk.history()[0].values == {"note": AWKWARD}
