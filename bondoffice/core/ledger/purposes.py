"""The purpose of a payment order, which is Russian whatever the window speaks."""

import re
import unicodedata

from bondoffice.core.common import wording
from bondoffice.core.ledger.facts import PaymentOrder
from bondoffice.core.life.payments import Payment
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.i18n import _, in_language

# What differs from order to order is left as a gap, so the book keeps one wording for thousands of them.
_QUANTITY, _TAX = "\ue000", "\ue001"
_TYPOGRAPHY = str.maketrans("«»“”„‘’–—−", '"""""\'\'---')


def one_line(value: object) -> str:
    """A bank file has no escaping, so a line break would start a key of the text's own choosing."""
    return unicodedata.normalize("NFC", " ".join(re.sub(r"[\x00-\x1f\x7f]", " ", str(value)).split()))


def wording_for(template: str, terms: Terms, payment: Payment, *, top_up: bool = False) -> str:
    with in_language("ru"):
        title = _("Top-up: {payment}", payment=payment.title.lower()) if top_up else payment.title
    values = {
        "payment": title,
        "issuer": terms.issuer,
        "series": terms.series,
        "number": terms.registration_number or terms.isin,
        "quantity": _QUANTITY,
        "record_date": wording.day(payment.record_date),
        "tax": _TAX,
    }
    filled = re.sub(r"{(\w+)}", lambda match: values.get(match[1], match[0]), template)
    return one_line(filled).replace(" ,", ",").translate(_TYPOGRAPHY)


def purpose_of(order: PaymentOrder) -> str:
    return order.wording.replace(_QUANTITY, str(order.quantity)).replace(_TAX, f"{order.tax:.2f}")


def comparable(purpose: str) -> str:
    """Banks change a purpose's case, spacing and punctuation."""
    return " ".join(re.findall(r"\w+", purpose.casefold().replace("ё", "е")))
