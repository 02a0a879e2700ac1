"""Runs every rule over one or more documents of an issue."""

import re
from collections.abc import Iterator, Sequence

from bondoffice.core.common.problems import InputError
from bondoffice.core.terms.document_draft import Draft, Finding, Reading
from bondoffice.core.terms.validation import MAX_PERIODS
from bondoffice.i18n import _
from bondoffice.readers.document import (
    disagreements,
    early_end,
    floaters,
    identity,
    options,
    periods,
    rates,
    repayments,
    scope,
)
from bondoffice.readers.document.files import Document
from bondoffice.readers.document.text import BETWEEN_PARTS, Text
from bondoffice.readers.document.unread import unread

_OF_BONDS = ("start", "maturity", "periods", "coupons", "series")


def _findings(text: Text) -> list[Finding]:
    series = identity.series(text)
    scope.narrow(text, series)
    face = identity.face(text)
    (start, maturity, *schedule), ends = periods.periods(text, identity.start(text))
    count = len(ends) or next((item.value for item in schedule if item.key == "periods.count"), None)
    count = count if count and count <= MAX_PERIODS else None
    fixed = rates.fixed(text, count)
    findings: list[Finding] = [
        identity.issuer(text),
        series,
        *identity.numbers(text),
        face,
        identity.quantity(text, face.value),
        *identity.approximate(text),
        start,
        periods.checked_against_maturity(maturity, schedule, ends),
        *schedule,
        *([*fixed, *floaters.floating(text, count, fixed)] or [Finding("coupons", "missing")]),
        *rates.resets(text, count),
        *repayments.amortisations(text, ends, start.value),
        *repayments.calls(text, ends, start.value),
        *options.puts(text),
        options.record_days(text),
        *options.funding_days(text),
        *options.pays_to(text),
        *options.default(text),
        identity.qualified(text),
    ]
    return early_end.applied(text, findings, ends, start.value)


def _each_alone(documents: Sequence[Document]) -> Iterator[list[Finding]]:
    """With their places counted in the text of all the documents."""
    offset = 0
    for document in documents:
        text = Text([document.text])
        yield [
            finding._replace(
                readings=tuple(Reading(r.value, r.start + offset, r.end + offset) for r in finding.readings)
            )
            for finding in _findings(text)
        ]
        offset += len(text.shown) + len(BETWEEN_PARTS)


def read_draft(documents: Sequence[Document]) -> Draft:
    """They are read as one text, so a later one fills the gaps of an earlier one or disagrees with it."""
    text = Text([document.text for document in documents])
    latest = text.reduced[text.parts[-1] :]
    findings = _findings(text)
    security = re.search(r"облигаци|\bакци[яиюйе]", latest[:400]) or re.search("облигаци", latest)
    about_bonds = security and security[0] == "облигаци"  # and not about shares
    if not (about_bonds and any(item.readings for item in findings if item.key.startswith(_OF_BONDS))):
        message = _(
            "This does not read as a bond's issue decision or placement terms. Choose one of those, in Russian."
        )
        raise InputError(message).within(documents[-1].name)
    if len(documents) > 1:
        findings = disagreements.marked(findings, list(_each_alone(documents)))
    return Draft(text.shown, findings, unread(text, findings))
