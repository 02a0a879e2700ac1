"""A redemption of the whole issue before maturity that nobody has a choice about."""

import re
from collections.abc import Iterator
from datetime import date

from bondoffice.core.terms.document_draft import LISTS, Finding, Reading
from bondoffice.i18n import _
from bondoffice.readers.document.patterns import NEGATED, PERCENT, weigh
from bondoffice.readers.document.repayments import moments_in
from bondoffice.readers.document.text import Text

_REDEEMED = (
    r"досрочно(?: [а-я]+){0,2} пога(?:ша[ею]тся|шает|сить|шены)"
    r"|пога(?:ша[ею]тся|шает|сить|шены)(?: [а-я]+){0,4} досрочно"
    r"|(?:подлеж[аи]т|осуществ[ил]\w+|производит\w*)(?: [а-я]+){0,2} досрочно\w+ погашени"
    r"|обязательно\w+ досрочно\w+ пога"
    r"|досрочное погашение(?: [а-я]+){0,5} (?:осуществляется|производится|состоится)"
)
_CHOICE_OR_PART = (
    r"усмотрени|вправе|\bправ[оа]\b|\bмо(?:жет|гут)\b|возможн|требован|если|в случае|при (?:услови|наступлени)"
    r"|не (?:ранее|позднее|подлеж|пога)|начиная|частичн|(?<!непогашенной )\bчаст[иья]|амортиз|колл|call"
    r"|по решению|\bпри (?!этом)|половин|\bдол[яиюе]|в размере [\d,]+ (?:российск\w+ )?руб"
)
_PAYMENT_SHIFT = 11  # days: the date beside the coupon may be its payment's, moved past the New Year holidays


def _clauses(text: Text, ends: list[int], begins: date | None) -> Iterator[Reading]:
    """Each with the last coupon; or with None, if it names a day that is not that coupon's end."""
    for start, end in text.sentences(_REDEEMED):
        sentence = text.reduced[start:end]
        shares = [text.numbers(match)[0] for match in text.find(PERCENT, start, end)]
        if NEGATED.search(sentence) or re.search(_CHOICE_OR_PART, sentence) or any(share < 100 for share in shares):
            continue
        moments = [moment for group in moments_in(text, start, end, ends, begins) for moment in group]
        coupons = {moment["coupon"] for moment in moments if "coupon" in moment}
        days = [(moment["date"] - begins).days for moment in moments if begins and moment.get("date")]
        last = coupons.pop() if len(coupons) == 1 else None
        if last and last <= len(ends) and any(not 0 <= day - ends[last - 1] <= _PAYMENT_SHIFT for day in days):
            last = None
        if moments:
            yield text.reading(last, start + 1, end)


def _cut_row(finding: Finding, last: int, last_day: date | None) -> Finding | None:
    """None if the row is about a time after the end."""
    row = finding.readings[0].value if finding.readings else None
    if not row:
        return finding
    if (
        row.get("first", 0) > last
        or row.get("coupon", 0) >= last
        or (last_day and row.get("date", date.min) > last_day)
    ):
        return None
    cut = (r._replace(value=r.value | {"last": min(r.value.get("last", last), last)}) for r in finding.readings)
    return finding._replace(readings=tuple(cut)) if "first" in row else finding


def applied(text: Text, findings: list[Finding], ends: list[int], begins: date | None) -> list[Finding]:
    """The findings, cut at the early end if there is one. The maturity then carries the warning."""
    early = weigh("periods.count", _clauses(text, ends, begins))
    by_key = {finding.key: finding for finding in findings}
    periods = by_key.get("periods.count") or by_key["periods.ends"]
    count = len(ends) or by_key.get("periods.count", early).value
    last = early.value
    if not early.readings or (last and last == count and periods.readings):
        return findings
    maturity = by_key["maturity"]
    stated = maturity.readings[:1] or tuple(r._replace(value=None) for r in periods.readings[:1])
    if not last or (count and last > count):
        note = _("The issue must be redeemed early, but the day does not fit the periods. Set the last one by hand.")
        clauses = tuple(r._replace(value=None) for r in early.readings)
        return [Finding("maturity", "conflict", stated + clauses, note) if f is maturity else f for f in findings]
    note = _("The issue must be redeemed early, at coupon {number}, so the draft ends there.", number=last)
    clause = early.readings[0]
    kept = periods.value[:last] if periods.key == "periods.ends" else last
    both = (clause._replace(value=kept), *(r._replace(value=None) for r in periods.readings[:1]))
    day = clause._replace(value=ends[last - 1] if ends else None)
    last_day = date.fromordinal(begins.toordinal() + day.value) if begins and day.value and day.value < 10**5 else None
    replaced = {
        periods.key: Finding(periods.key, "inferred", both, note, early.repeats + periods.repeats),
        "maturity": Finding("maturity", "conflict", (*stated, day), note, maturity.repeats),
    }
    cut = (_cut_row(f, last, last_day) if f.key in LISTS else replaced.get(f.key, f) for f in findings)
    return [finding for finding in cut if finding]
