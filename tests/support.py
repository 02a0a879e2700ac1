"""Helpers that tests share."""

import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from bondoffice.core.accounts.of_debt import debt_postings
from bondoffice.core.common.problems import refuse_errors
from bondoffice.core.ledger.standing import OnRecord, standing
from bondoffice.core.life.event_checks import check_event
from bondoffice.core.life.event_conflicts import require_consistent
from bondoffice.core.life.events import Recorded
from bondoffice.core.life.issue import Issue
from bondoffice.core.terms.validation import terms_from
from bondoffice.readers.issue_file import read_issue
from bondoffice.readers.shipped import shipped_reference

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"


def shared(name):
    """A file of the reference material beside the checkout; the test skips without it."""
    path = SHARED / name
    if not path.exists():
        pytest.skip("the reference material is not beside this checkout")
    return path


TODAY = date(2026, 12, 20)
EXAMPLES = {
    letter: ROOT / "data" / "examples" / f"{name}.toml"
    for letter, name in zip(
        "MRKN", ("magnit-bo-005p-05", "royal-capital-bo-01", "top-kniga-01", "top-nutrition-ko-01"), strict=True
    )
}
day = date.fromisoformat


def calendar_xml(year, off="", working="", attributes=""):
    """An xmlcalendar file: today's public holidays, and these further days as month.day."""
    holidays = "01.01 01.02 01.03 01.04 01.05 01.06 01.07 01.08 02.23 03.08 05.01 05.09 06.12 11.04"
    kinds = dict.fromkeys(f"{holidays} {off}".split(), 1) | dict.fromkeys(working.split(), 2)
    days = "".join(f'<day d="{on}" t="{kind}"/>' for on, kind in kinds.items())
    return f'<calendar year="{year}" {attributes}><days>{days}</days></calendar>'


def example(letter, **changes):
    return replace(read_issue(EXAMPLES[letter]), **changes)


def fixed(rate="12", count=4, days=91, **changes):
    """Made-up terms at a fixed rate."""
    base = {"issuer": "ООО «Условный эмитент»", "series": "01", "face": 1000, "quantity": 1000, "start": "2026-09-21"}
    coupons = [{"first": 1, "last": count, "kind": "fixed", "rate": rate}]
    return terms_from(base | {"periods": {"count": count, "days": days}, "coupons": coupons} | changes)


def resolved(terms):
    return Issue(terms, shipped_reference())


def lived(terms, *events):
    """The issue after each event has passed the checks that recording makes. Their ids count from 1."""
    issue = resolved(terms)
    for number, event in enumerate(events, 1):
        refuse_errors(check_event(event, issue))
        issue = replace(issue, log=(*issue.log, Recorded(number, event)))
        require_consistent(issue)
    return issue


def all_settled(issue):
    """Its payments, each paid outside the book."""
    return [standing(issue, payment, OnRecord(settled_as=payment), TODAY) for payment in issue.payments]


def own_postings(issue, last):
    """An issuer's, with every payment settled outside the book."""
    return debt_postings(issue, all_settled(issue), [], [], last)


def wreck_unread_table(book):
    """Damage that only a check of the whole file meets."""
    with closing(sqlite3.connect(book)) as connection:
        ((page,),) = connection.execute("SELECT rootpage FROM sqlite_master WHERE name = 'documents'")
        ((size,),) = connection.execute("PRAGMA page_size")
    with book.open("r+b") as file:
        file.seek((page - 1) * size)
        file.write(b"\xff" * size)
