"""An issuer's record and its issues stay in step. All the companies are made up."""

from dataclasses import replace

import pytest

from bondoffice.core.common.problems import InputError
from bondoffice.core.parties.own_details import BankAccount
from bondoffice.core.terms.issuer_in_terms import issuer_party, with_issuer_details
from bondoffice.demo.made_up import made_up_inn
from bondoffice.readers.issue_file import read_issue
from bondoffice.reports.issues.notices import lacks
from bondoffice.reports.reference.history import history_report
from bondoffice.services.book.desk import Desk
from bondoffice.services.issues.issuers import all_issuers, get_issuer, save_issuer, served_issuers
from bondoffice.services.issues.issues import export_issue, save_issue
from tests.support import TODAY, fixed

ALPHA, BETA = "ООО «Условная Альфа»", "ООО «Условная Бета»"
ONE, TWO = made_up_inn(1), made_up_inn(2)


def add(desk, name=ALPHA, inn="", **more):
    return save_issue(desk, fixed(issuer=name, issuer_inn=inn, series=f"{len(desk.issues()) + 1:02}", **more))


def edit(desk, issue_id, **changes):
    save_issue(desk, replace(desk.issue(issue_id).terms, **changes), issue_id)


def record(desk, issue_id):
    return get_issuer(desk, desk.issue(issue_id).issuer_id)


def groups(desk):
    return [issue.issuer_id for issue in desk.issues()]


@pytest.mark.parametrize(
    ("issues", "expected"),
    [
        ([(ALPHA, ONE), (BETA, ONE)], [1, 1]),
        ([(ALPHA, ONE), (ALPHA, TWO)], [1, 2]),
        ([(ALPHA, ""), ('ооо  "условная альфа"', "")], [1, 1]),
        ([(ALPHA, ONE), (ALPHA, "")], [1, 1]),
        ([(ALPHA, ""), (ALPHA, ONE), (BETA, ONE)], [1, 1, 1]),
        ([(ALPHA, ONE), (ALPHA, TWO), (ALPHA, ""), (ALPHA, "")], [1, 2, 3, 3]),
        ([(ALPHA, ""), (BETA, "")], [1, 2]),
    ],
)
def test_an_issue_finds_its_issuer_by_inn_or_else_by_name(desk, issues, expected):
    for name, inn in issues:
        add(desk, name, inn)
    assert groups(desk) == expected


@pytest.mark.parametrize(("name", "inn"), [(BETA, ONE), (ALPHA, TWO), (ALPHA, ""), (BETA, "")])
def test_a_record_follows_its_only_issue(desk, name, inn):
    issue = add(desk, ALPHA, ONE)
    save_issuer(desk, replace(record(desk, issue), contract_number="7"))
    edit(desk, issue, issuer=name, issuer_inn=inn)
    assert [(i.id, i.name, i.inn, i.contract_number) for i in all_issuers(desk)] == [(1, name, inn, "7")]


def test_another_company_does_not_inherit_the_details(desk):
    issue = add(desk, ALPHA, ONE)
    save_issuer(desk, replace(record(desk, issue), contract_number="7"))
    edit(desk, issue, issuer=BETA, issuer_inn=TWO)
    assert [(i.id, i.name, i.contract_number) for i in all_issuers(desk)] == [(1, BETA, "")]


def test_an_inn_filled_in_later_goes_to_the_record(desk):
    first, _second = add(desk), add(desk)
    edit(desk, first, issuer_inn=ONE)
    assert (groups(desk), record(desk, first).inn) == ([1, 1], ONE)


def test_a_typo_mended_issue_by_issue_ends_with_one_record_that_the_old_one_leads_to(desk):
    first, second = add(desk, ALPHA, ONE), add(desk, ALPHA, ONE)
    save_issuer(desk, replace(record(desk, first), contract_number="7"))
    edit(desk, first, issuer_inn=TWO)
    assert groups(desk) == [2, 1]
    edit(desk, second, issuer_inn=TWO)
    assert [(i.id, i.inn, i.contract_number) for i in all_issuers(desk)] == [(2, TWO, "7")]
    assert (groups(desk), get_issuer(desk, 1).id) == ([2, 2], 2)


def test_the_record_is_written_into_its_issues_and_their_files(desk, tmp_path):
    first = add(desk, parties=[{"kind": "issuer", "name": ALPHA, "address": "Условная ул., 1"}])
    second, stranger = add(desk), add(desk, BETA)
    assert record(desk, second).address == "Условная ул., 1"
    save_issuer(desk, replace(record(desk, first), name="АО «Условная Гамма»", inn=ONE, address="Условная ул., 2"))
    export_issue(desk.issue(first).terms, tmp_path / "issue.toml")
    terms = read_issue(tmp_path / "issue.toml")
    assert (terms.issuer, terms.issuer_inn) == (desk.issue(second).terms.issuer, ONE) == ("АО «Условная Гамма»", ONE)
    assert issuer_party(terms).address == "Условная ул., 2"
    assert desk.issue(stranger).terms.issuer == BETA
    assert "Issuer, Address: Условная ул., 1 → Условная ул., 2" in history_report(desk.history(), {}).rows[0][-1]


def test_an_address_edited_in_one_issue_reaches_the_record_and_the_others(desk):
    first, second = (add(desk, parties=[{"kind": "issuer", "name": ALPHA, "address": "Старая"}]) for _n in range(2))
    edit(desk, first, parties=(replace(issuer_party(desk.issue(first).terms), address="Новая"),))
    assert record(desk, first).address == issuer_party(desk.issue(second).terms).address == "Новая"


def test_two_records_merge_only_when_asked(desk):
    _first, second = add(desk, ALPHA, ONE), add(desk, BETA)
    mended = replace(record(desk, second), inn=ONE, signer_post="Директор")
    with pytest.raises(InputError, match="already has this issuer"):
        save_issuer(desk, mended)
    assert save_issuer(desk, mended, merge=True) == 1
    assert [(i.name, i.signer_post) for i in all_issuers(desk)] == [(ALPHA, "Директор")]
    assert (groups(desk), desk.issue(second).terms.issuer_inn) == ([1, 1], ONE)


def test_a_record_cannot_make_one_issue_twice(desk):
    save_issue(desk, fixed(issuer=ALPHA, issuer_inn=ONE))
    twin = save_issue(desk, fixed(issuer=BETA))
    with pytest.raises(InputError, match="would become the same issue"):
        save_issuer(desk, replace(record(desk, twin), inn=ONE), merge=True)


def test_bad_details_are_refused_under_their_keys(desk):
    bad = {"inn": "123", "kpp": "1", "ogrn": "1", "accounts": (BankAccount("1", "044525225", ""),)}
    with pytest.raises(InputError) as refused:
        save_issuer(desk, replace(record(desk, add(desk)), **bad))
    assert {problem.key for problem in refused.value.problems} == {"inn", "kpp", "ogrn", "accounts[1].account"}


def test_a_colleagues_edit_is_kept_unless_it_is_of_the_same_field(desk):
    shown = record(desk, add(desk))
    colleague = Desk(desk.book.path, TODAY)
    save_issuer(colleague, replace(shown, address="Условная ул., 1"), shown)
    colleague.close()
    save_issuer(desk, replace(shown, contract_number="7"), shown)
    assert get_issuer(desk, shown.id) == replace(shown, address="Условная ул., 1", contract_number="7")
    with pytest.raises(InputError, match="A colleague has changed"):
        save_issuer(desk, replace(shown, address="Другая"), shown)


def test_we_do_not_serve_ourselves(desk):
    add(desk, ALPHA, role="issuer")
    add(desk, BETA, role="depository")
    assert [issuer.name for issuer in served_issuers(desk)] == [BETA]


def test_a_notice_takes_from_the_record_what_the_terms_leave_blank(desk):
    issue = add(desk, ALPHA, ONE, registration_number="4B02-01-00000-R")
    terms = desk.issue(issue).terms
    save_issuer(desk, replace(record(desk, issue), address="Условная ул., 1", page="страница"))
    assert lacks(terms) == ["The issuer's address", "OGRN", "Disclosure page"]
    assert lacks(with_issuer_details(terms, record(desk, issue))) == ["OGRN"]
