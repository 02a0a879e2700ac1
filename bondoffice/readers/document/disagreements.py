"""Where several documents of one issue, each read alone, say different things."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from bondoffice.core.terms.document_draft import LISTS, Finding, Reading, row_coupons, row_name
from bondoffice.i18n import _

_NAMES = ("issuer", "series")  # their own rules compare them, whatever the spelling


def _rows(findings: Sequence[Finding], key: str) -> dict[str, Reading]:
    rows = (finding.readings[0] for finding in findings if finding.key == key and finding.value)
    return {str(name): row for row in rows for name in row_coupons(row.value) or [row_name(row.value)]}


def _clashing_rows(key: str, one: Sequence[Finding], other: Sequence[Finding]) -> Iterator[tuple[Reading, Reading]]:
    ours, theirs = _rows(one, key), _rows(other, key)
    for findings, rows in ((one, theirs), (other, ours)):
        for finding in findings:
            if finding.key == key and finding.status == "absent" and rows:
                yield finding.readings[0], next(iter(rows.values()))
    for name in (name for name in ours if name in theirs):
        a, b = ours[name].value, theirs[name].value
        guessed = () if all("lag" in row or "rate" in row for row in (a, b)) or "rate" in a | b else ("kind",)
        if any(a[term] != b[term] for term in a.keys() & b.keys() - {"first", "last", *guessed}):
            yield ours[name], theirs[name]
    # Rates are announced range by range, but a list of repayments or offers is given whole.
    if key not in ("coupons", "resets") and ours.keys() - theirs.keys() and theirs.keys() - ours.keys():
        yield ours[min(ours.keys() - theirs.keys())], theirs[min(theirs.keys() - ours.keys())]


def marked(together: list[Finding], alone: Sequence[Sequence[Finding]]) -> list[Finding]:
    """Read as one text, a plainer clause would win over a looser one, and lists would add up, without a word."""
    note, result = _("The documents disagree."), []
    for finding in together:
        said = [f.readings[0] for part in alone for f in part if f.key == finding.key and f.value is not None]
        is_single = finding.key not in (*LISTS, *_NAMES) and not finding.is_detail
        is_explained = finding.key == "maturity" and finding.status == "conflict"
        has_two_clauses = finding.status == "inferred" and len(finding.readings) > 1  # an early end overrides
        if is_single and not (is_explained or has_two_clauses) and any(r.value != said[0].value for r in said):
            finding = Finding(finding.key, "conflict", tuple(said), note)
        result.append(finding)
    for key in LISTS:
        clashes = (pair for one, other in combinations(alone, 2) for pair in _clashing_rows(key, one, other))
        if (pair := next(clashes, None)) and not any(f.key == key and f.status == "conflict" for f in together):
            result.append(Finding(key, "conflict", tuple(r._replace(value=None) for r in pair), note))
    return result
