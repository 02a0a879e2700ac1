"""A list may cover several issues. Only the rows of ours are read."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from bondoffice.core.common.identifiers import fold_isin, isin_problem, registration_problem
from bondoffice.core.common.problems import Problem
from bondoffice.core.life.issue import Issue
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.i18n import N_, _, ngettext
from bondoffice.readers.lists.model import LEAVE, IssueMark, ListField, Reading
from bondoffice.readers.lists.table.asking import Asker
from bondoffice.readers.lists.table.sections import blocks
from bondoffice.readers.lists.words.headings import mentions
from bondoffice.readers.lists.words.texts import TEXT, quoted, words

_CODE = re.compile(r"[0-9A-Za-zА-Яа-я][0-9A-Za-zА-Яа-я-]{7,}")
_RUSSIAN_ISIN = re.compile(r"RU000[A-Z0-9]{6}[0-9]")
_NAMES_A_SERIES = re.compile(
    r"\b(?:сери[яи]|выпуск|series|issue)\W+(?:№ ?)?(\S*\d\S*)|\b((?:П?БО|КО)-\S+|\d{3}[PР]-\S+)", re.IGNORECASE
)
_NAMES_AN_ISSUER = re.compile(
    r"(?:эмитента?|облигаци[йи])\W+(?:сери\w+ \S+ )?[А-ЯA-Z]{2,4} [«\"]([^»\"]+)", re.IGNORECASE
)
_OF_AN_ISSUE = (
    "выпуск выпуска бумага бумаги цб облигация эмитент эмитента серия инструмент тикер "
    "issue issuer series security bond"
)
_OF_SOMETHING_ELSE = (
    "доля pct количеств* кол объем дата инн кпп огрн адрес вид тип категория "
    "стоимость паспорт* документ* сч* владел* date type"
)
_ALL = "all"


def mark_of(terms: Terms) -> IssueMark:
    isins, numbers = (frozenset(filter(None, [fold_isin(code)])) for code in (terms.isin, terms.registration_number))
    return IssueMark(isins, numbers, terms.series, terms.issuer)


def mark_in(text: str) -> IssueMark:
    codes = {fold_isin(code) for code in _CODE.findall(text) if any(map(str.isdigit, code))}
    isins = frozenset(
        code
        for code in codes
        if _RUSSIAN_ISIN.fullmatch(code) or (len(code) == 12 and code[:2].isalpha() and not isin_problem(code))
    )
    numbers = frozenset(code for code in codes - isins if not registration_problem(code))
    return IssueMark(isins, numbers, "" if isins or numbers else text)


def _names_an_issue(text: str, heading: str) -> bool:
    if not mark_in(text).name:
        return True
    if not mentions(heading, _OF_AN_ISSUE) or mentions(heading, _OF_SOMETHING_ELSE):
        return False
    return len(text) < 4 if text.isdigit() else any(map(str.isalpha, text)) and text.casefold() not in ("да", "нет")


ISSUE = ListField("issue", N_("Issue"), TEXT, ("isin",), many=True, sign=_names_an_issue)


def is_ours(mark: IssueMark, ours: IssueMark) -> bool | None:
    """None if they have nothing to be compared by."""
    for theirs, own in ((mark.isins, ours.isins), (mark.numbers, ours.numbers)):
        if theirs and own:
            return theirs == own
    return None


def _bears_our_series(mark: IssueMark, ours: IssueMark) -> bool:
    series, name = (" ".join(words(fold_isin("_".join(text.split())))) for text in (ours.name, mark.name))
    return bool(series and name) and (f" {series} " in f" {name} " or (len(name) > 3 and f" {name} " in f" {series} "))


def _stranger(reading: Reading[Any], named: Sequence[IssueMark], ours: IssueMark) -> str:
    """Another series or issuer that the list names, where no number settles whose it is."""
    if not ours.name or any(is_ours(mark, ours) for mark in named):
        return ""
    for mark in named:
        if any(map(str.isdigit, mark.name)) and not _bears_our_series(mark, ours):
            return mark.name
    titles = [text for _rows, texts in blocks(reading) for text in texts]
    issuers = [found[1] for text in titles if (found := _NAMES_AN_ISSUER.search(text))]
    issuers += [found[1] for mark in named if (found := re.search("«(.+)»", mark.name))]
    return next((name for name in issuers if not set(words(name)) <= set(words(ours.issuer))), "")


def owner_of(mark: IssueMark, issues: Sequence[Issue], issuer: str) -> Issue | None:
    """The one issue that the mark can mean. A series alone is first looked for among that issuer's."""
    found = [issue for issue in issues if is_ours(mark, mark_of(issue.terms))]
    found = found or [issue for issue in issues if _bears_our_series(mark, mark_of(issue.terms))]
    if len(found) > 1:
        found = [issue for issue in found if issue.terms.issuer == issuer]
    return found[0] if len(found) == 1 else None


def in_headings(texts: Sequence[str]) -> IssueMark | None:
    """The lowest heading that names an issue counts, with the number that another gives for it."""
    marks = [mark_in(text) for text in texts]
    isins = next((mark.isins for mark in reversed(marks) if mark.isins), frozenset())
    numbers = next((mark.numbers for mark in reversed(marks) if mark.numbers), frozenset())
    if isins or numbers:
        return IssueMark(isins, numbers)
    found = next(filter(None, map(_NAMES_A_SERIES.search, reversed(texts))), None)
    if found:
        return IssueMark(name=(found[1] or found[2]).strip(",.;:)"))
    found = next(filter(None, map(_NAMES_AN_ISSUER.search, reversed(texts))), None)
    return IssueMark(name=f"«{found[1]}»") if found else None


def marks_by_row(reading: Reading[Any], cells: Sequence[str | None]) -> list[IssueMark]:
    """A row's own cell names its issue, or else the last heading above it that does."""
    nothing = IssueMark()
    marks = [nothing] * reading.sheet.height
    if mark := in_headings([heading for heading in reading.layout.headings if not mark_in(heading).name]):
        marks = [mark] * len(marks)
    for rows, texts in blocks(reading):
        if mark := in_headings(texts):
            table = next((t for t in reading.layout.tables if t.start > rows.start and not t.first_row), None)
            stop = table.start if table else len(marks)
            marks[rows.start : stop] = [mark] * (stop - rows.start)
    if cells:
        written = Counter(cell for row, cell in enumerate(cells) if cell and row not in reading.skipped)
        known = {text: mark_in(text) for text in written}
        listed = [cell for row, cell in enumerate(cells) if row not in reading.skipped]
        # Each is written once, over several rows.
        heads_groups = set(written.values()) == {1} and not any(a and b for a, b in pairwise([*listed, "end"]))
        above = None
        for row, cell in enumerate(cells):
            if row not in reading.skipped:
                own = known[cell] if cell else above if heads_groups else None
                above = own
                if own and not (own.name and len(written) == 1 and str(marks[row])):
                    marks[row] = own
    return marks


def keep_our_issue(reading: Reading[Any], marks: Sequence[IssueMark], ours: IssueMark, asker: Asker) -> None:
    """Leave out the rows of other issues, or say why it cannot be told which they are."""
    if marks.count(IssueMark()) == len(marks):
        return
    rows: dict[IssueMark, list[int]] = {}
    for row, mark in enumerate(marks):
        if row not in reading.skipped:
            rows.setdefault(mark, []).append(row)
    named = [mark for mark in rows if str(mark)]
    if mixed := next((mark for mark in named if len(mark.isins) > 1 or len(mark.numbers) > 1), None):
        message = _(
            "The list is of several issues ({issues}) and does not say which rows are whose. "
            "Add a column with each row's ISIN.",
            issues=mixed,
        )
        reading.problems.append(Problem(message, place=_("Issue")))
    elif named and all(is_ours(mark, ours) is False for mark in named):
        message = _("The list is of {theirs}, and this issue is {ours}. Load it for that issue, or correct the terms.")
        own = ", ".join((*ours.isins, *ours.numbers))
        reading.problems.append(Problem(message.format(theirs=", ".join(map(str, named)), ours=own), place=_("Issue")))
    elif len(set(map(str, named))) > 1 and not all(is_ours(mark, ours) for mark in named):
        if unmarked := rows.get(IssueMark()):
            message = _("The list is of several issues, and this row does not say which. Fill that in.")
            reading.problems += [Problem(message, ISSUE.key, row=row + 1) for row in unmarked]
        kept = _choose(named, ours, asker)
        for mark in named:
            if kept and mark not in kept:
                reading.skipped.update(dict.fromkeys(rows[mark], "issue"))
                reading.other_issues.append(mark)
                message = ngettext(
                    "{n} row is of another issue, {issue}, and is left out.",
                    "{n} rows are of another issue, {issue}, and are left out.",
                    len(rows[mark]),
                    issue=mark,
                )
                reading.problems.append(Problem(message, severity="warning", row=rows[mark][0] + 1))
    elif ours.issuer and (other := _stranger(reading, named, ours)):
        message = _("The list speaks of “{theirs}”, and this issue is {ours}. Check that it is the right list.")
        problem = Problem(
            message.format(theirs=quoted(other), ours=f"{ours.issuer} {ours.name}"),
            severity="warning",
            place=_("Issue"),
        )
        asker.ask((problem.message,), problem, {LEAVE: _("It is the right list")})


def _choose(named: Sequence[IssueMark], ours: IssueMark, asker: Asker) -> list[IssueMark]:
    if certain := [mark for mark in named if is_ours(mark, ours)]:
        return certain
    possible = [mark for mark in named if is_ours(mark, ours) is None]
    alike = [mark for mark in possible if _bears_our_series(mark, ours)]
    if len(alike) == 1:
        return alike
    message = _(
        "The list is of several issues: {issues}. Say which is this one, "
        "or enter its ISIN and registration number in the terms.",
        issues=", ".join(dict.fromkeys(map(str, named))),
    )
    options = {str(mark): quoted(str(mark)) for mark in possible}
    if all(mark.name for mark in named):
        options[_ALL] = _("They are one issue")
    answer = asker.ask(
        (*sorted(ours.isins | ours.numbers), ours.name, *options), Problem(message, place=_("Issue")), options
    )
    return [mark for mark in possible if answer in (str(mark), _ALL)]
