"""Hides from the rules what reads like a term but is not one of this issue: examples, shares, the other bonds."""

import re
from collections.abc import Iterator

from bondoffice.core.terms.document_draft import Finding
from bondoffice.readers.document.identity import series_key, series_named
from bondoffice.readers.document.text import Text

_REACH = 300  # a title page or a table can run on for pages without a full stop


def _examples(text: Text) -> Iterator[tuple[int, int]]:
    for match in text.find(
        rf"\((?:например|к примеру)[^).]{{0,{_REACH}}}|\b(?:например|к примеру|пример(?: расчета)?:)"
    ):
        end = match.end() if match[0].startswith("(") else text.bounds(match.start())[1]
        yield match.start(), min(end, match.start() + _REACH)


def _other_issues(text: Text, series: Finding) -> Iterator[tuple[int, int]]:
    """From the name of another series to the end of its sentence, or to where ours is named again."""
    ours = {series_key(reading.value) for reading in series.readings if reading.value}
    named = list(series_named(text, 0, len(text.reduced)))
    for at, (name, match) in enumerate(named):
        # A programme's series is the beginning of its issues' own, and so is a name cut by a page break.
        if not any(own.startswith(series_key(name)) for own in ours):
            following = named[at + 1][1].start() if at + 1 < len(named) else len(text.reduced)
            lead = re.search(r"(?:дат\w+ начала размещения|погашени\w+|ставк\w+)[^\d]{0,60}$", text.before(match, 80))
            start = match.start() - len(lead[0] if lead else "")
            yield start, min(following, text.bounds(match.start())[1], match.end() + _REACH)


def _shares(text: Text) -> Iterator[tuple[int, int]]:
    """They have a face and a quantity too."""
    for match in text.find(r"\bакци[ий],? (?:в количестве|номинальной стоимостью)(?:(?!облигаци)[^.]){0,120}"):
        yield match.span()


def narrow(text: Text, series: Finding) -> None:
    text.hide([*_examples(text), *_shares(text), *_other_issues(text, series)])
