"""Made-up facts for the ledger. Holders 1, 2 and 3 are A, B and C, and a day is one of September 2026."""

from datetime import date
from decimal import Decimal as D

from bondoffice.core.ledger.facts import BankFact, Entitlement, Facts, HandMark, OrderPart, PaymentOrder
from bondoffice.core.parties.holders import HolderRef
from bondoffice.core.tax.withholding import Line
from tests.office import KEY, OURS, A, B, C, terms
from tests.support import resolved

HOLDERS = {1: A, 2: B, 3: C}
ISSUE = resolved(terms())
COUPON = ISSUE.payment(KEY)


def sep(day):
    return date(2026, 9, day)


def ref(holder):
    return HolderRef(holder, holder)


def out(amount, day=21):
    return BankFact(sep(day), True, D(amount))


def back(amount, day=23):
    return BankFact(sep(day), False, D(amount))


def mark(kind, amount=0, day=23):
    return HandMark(kind, sep(day), D(amount))


def order(holder, amount, *facts, **changes):
    amount, bank = D(amount), tuple(fact for fact in facts if isinstance(fact, BankFact))
    marks = tuple(fact for fact in facts if isinstance(fact, HandMark))
    made = PaymentOrder(holder, sep(21), HOLDERS[holder].recipient, amount, (OrderPart(ref(holder), amount),))
    return made._replace(id=holder, our_account=OURS, bank=bank, marks=marks)._replace(**changes)


def entitled(holder, income, tax=0, principal=0, rule=None, year=2026, **changes):
    return Entitlement(ref(holder), Line(HOLDERS[holder], D(income), D(principal), D(tax), rule), year, **changes)


APPROVED = (entitled(1, 2992), entitled(2, 17952), entitled(3, 8976))


def facts(entitlements=APPROVED, **known):
    return Facts(entitlements, **{"details": HOLDERS} | known)
