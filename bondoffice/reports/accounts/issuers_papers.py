"""The agent's report and the reconciliation act, which both sides sign. They are always in Russian."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from bondoffice.core.accounts.held import NO_PAYMENT, ActLine, Held, PaymentRef
from bondoffice.core.accounts.postings import ENTRY_KINDS
from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO
from bondoffice.core.parties.issuers import Issuer
from bondoffice.core.parties.own_details import Profile, Signatory
from bondoffice.i18n import N_, _, in_language
from bondoffice.reports.accounts.issuers import TITLES, IssuersMoney, fee_title, held_columns, row_title
from bondoffice.reports.common.model import (
    Cell,
    Column,
    Heading,
    Report,
    Row,
    live,
    money_columns,
)
from bondoffice.reports.common.sum_in_words import in_words

_BLANK = "________________"
_IN_APPENDIX = TITLES | {
    "fee": N_("Fee kept, ₽"),
    "closing": N_("At the end, ₽"),
    "owed": N_("Of it, owed to holders, ₽"),
    "tax_to_remit": N_("Of it, tax to remit, ₽"),
    "free": N_("Of it, free money, ₽"),
    "overpaid": N_("Less overpaid to holders, ₽"),
    "withheld": N_("Tax withheld, ₽"),
}
_NAMED = 8  # more unpaid holders than this get a list of their own


class Unpaid(NamedTuple):
    holder: str
    payment: PaymentRef
    amount: Decimal


def lacks(issuer: Issuer, ours: Profile) -> list[str]:
    """What the documents would leave blank."""
    wanted = (
        (_("our name"), ours.name),
        (_("our INN"), ours.inn),
        (_("the issuer's INN"), issuer.inn),
        (_("the contract"), issuer.contract_number or issuer.contract_date),
    )
    return [name for name, value in wanted if not value]


def _our_role(money: IssuersMoney) -> str:
    return _("Depository") if money.as_depository else _("Paying agent")


def _party(name: str, inn: str, kpp: str, ogrn: str = "") -> str:
    codes = (
        f"{label} {code}" for label, code in ((_("INN"), inn or _BLANK), (_("KPP"), kpp), (_("OGRN"), ogrn)) if code
    )
    return ", ".join((name or _BLANK, *codes))


def _facts(money: IssuersMoney, ours: Profile, today: date) -> list[tuple[str, str]]:
    issuer = money.issuer
    day = wording.day(issuer.contract_date) if issuer.contract_date else _BLANK
    return [
        (_("Period"), wording.span(money.first, money.last)),
        (_our_role(money), _party(ours.name, ours.inn, ours.kpp)),
        (_("Issuer"), _party(issuer.name, issuer.inn, issuer.kpp, issuer.ogrn)),
        *([(_("The issuer's address"), issuer.address)] if issuer.address else []),
        (_("Contract"), _("No. {number} of {day}", number=issuer.contract_number or _BLANK, day=day)),
        (_("Drawn up on"), wording.day(today)),
    ]


def _signatures(money: IssuersMoney, ours: Profile) -> list[tuple[str, str]]:
    issuer, signer = money.issuer, next(iter(ours.signatories), Signatory(""))
    sides = (
        (ours.name or _our_role(money), signer.post, signer.name),
        (issuer.name, issuer.signer_post, issuer.signer_name),
    )
    return [(_("For {party}:\n{post}", party=party, post=post or _BLANK), name) for party, post, name in sides]


def _spelt(amount: Decimal) -> str:
    return f"{wording.roubles(abs(amount))} ({in_words(abs(amount))})"


def _recorded(money: IssuersMoney) -> set[PaymentRef]:
    """As already paid. The act has them, but their money was never with us."""
    return {line.payment for line in money.act.lines if line.kind == "already-paid"}


def _outside(money: IssuersMoney, *others: PaymentRef) -> list[str]:
    names = "; ".join(map(money.title_of, money.by_day([*money.outside, *others])))
    return [_("Payments settled outside these records are not included: {payments}.", payments=names)] if names else []


def _statement(held: Held, first: date, last: date) -> Iterator[Row]:
    yield Heading("1"), _("Held at the start of {day}", day=wording.day(first)), held.opening
    yield "2", _("Received from the issuer"), held.received
    yield "3", _("Paid to the holders"), held.paid
    yield "4", _("Came back from the holders and their banks"), held.came_back
    yield "5", _("Tax remitted to the budget"), held.remitted
    yield "6", _("Returned to the issuer"), held.returned
    yield "7", _("Fee kept"), held.fee
    formula, end = "1 + 2 − 3 + 4 − 5 − 6 − 7", 8
    if held.other:
        formula, end = f"{formula} + 8", 9
        yield "8", _("Overpayments set off, or made good at our expense"), held.other
    yield (
        Heading(str(end)),
        _("Held at the end of {day} ({formula})", day=wording.day(last), formula=formula),
        live(held.closing, re.sub(r"\d", lambda line: f"{{sum[-{end - int(line[0])}]}}", formula.replace("−", "-"))),
    )
    yield f"{end}.1", _("of it, owed to the holders"), held.owed
    tax = _("of it, tax in the registers that is still to be remitted")
    yield f"{end}.2", tax if held.tax_to_remit >= 0 else _("less tax remitted in excess"), held.tax_to_remit
    yield f"{end}.3", _("of it, the issuer's free money (a minus is the issuer's debt)"), held.free
    if held.overpaid:
        yield f"{end}.4", _("less what holders were overpaid and have not returned"), held.overpaid
    yield str(end + 1), _("For reference: tax in the period's registers"), held.withheld


def _not_paid(money: IssuersMoney, unpaid: Sequence[Unpaid]) -> list[str]:
    if len(unpaid) > _NAMED:
        return [_("The holders who were not paid are listed in an appendix.")]
    lines = [f"{item.holder} — {wording.roubles(item.amount)} ({money.title_of(item.payment)})" for item in unpaid]
    return ["\n".join([_("Not paid at the end of {day}:", day=wording.day(money.last)), *lines])] if lines else []


def _unpaid_list(money: IssuersMoney, unpaid: Sequence[Unpaid], title: str, subject: str) -> Report:
    columns = [Column(_("Holder")), Column(_("Payment")), *money_columns(_("Amount, ₽"))]
    rows = [(item.holder, money.title_of(item.payment), item.amount) for item in unpaid]
    facts = [(_("Issuer"), money.issuer.name), (_("As of"), wording.day(money.last))]
    title = _("{report}: holders not paid", report=title)
    return Report(title, columns, rows, facts, subject=subject, tab=_("Not paid"), language="ru")


def _overpaid(held: Held) -> list[str]:
    text = _("Holders were overpaid {amount} and have not returned it. It is not charged to the issuer.")
    excess = _("Tax of {amount} was remitted in excess. It comes off the issuer's next tax.")
    sums = (text, held.overpaid), (excess, -held.tax_to_remit)
    return [words.format(amount=wording.roubles(amount)) for words, amount in sums if amount > 0]


def _beside_the_act(held: Held) -> list[str]:
    text = _(
        "The reconciliation act closes at {free}. It leaves out {rest} that has fallen due and is not yet paid: "
        "{owed} to the holders, and {tax} of tax."
    )
    tax = max(held.tax_to_remit, ZERO)
    sums = {"free": held.free, "rest": held.owed + tax, "owed": held.owed, "tax": tax}
    return [text.format_map({name: wording.roubles(sum_) for name, sum_ in sums.items()})] if sums["rest"] else []


def _appendix(money: IssuersMoney, title: str, subject: str) -> Report:
    names = [
        n
        for n in _IN_APPENDIX
        if n not in ("other", "overpaid") or any(getattr(held, n) for held in money.held.values())
    ]
    columns = [Column(_("Payment")), Column(_("Date"), "date"), *held_columns(_IN_APPENDIX, names)]
    rows = [
        (row_title(money, ref), money.day_of(ref), *(getattr(money.held[ref], name) for name in names))
        for ref in money.by_day(list(money.held))
    ]
    facts = [(_("Issuer"), money.issuer.name), (_("Period"), wording.span(money.first, money.last))]
    title = _("{report}: by payment", report=title)
    return Report(title, columns, rows, facts, subject=subject, tab=_("By payment"), language="ru")


def agents_report(money: IssuersMoney, unpaid: Sequence[Unpaid], ours: Profile, today: date) -> list[Report]:
    """The page to sign and, if any money moved or stayed, its appendix by payment."""
    with in_language("ru"):
        title, held = _("Depository's report") if money.as_depository else _("Agent's report"), money.whole
        subject = f"{money.issuer.name}, {wording.span(money.first, money.last)}"
        closing = N_("Paid beyond the money received, at the end of {day}: {amount}.")
        closing = N_("Held at the end of {day}: {amount}.") if held.closing >= 0 else closing
        notes = [_(closing, day=wording.day(money.last), amount=_spelt(held.closing)), *_beside_the_act(held)]
        notes += [*_overpaid(held), *_not_paid(money, unpaid), *_outside(money, *_recorded(money))]
        notes += [_("The figures for each payment are in the appendix.")] if money.held else []
        report = Report(
            title,
            (Column(_("Line"), "id"), Column(_("Item")), Column(_("Amount, ₽"), "money", name="sum")),
            list(_statement(held, money.first, money.last)),
            _facts(money, ours, today),
            notes,
            signatures=_signatures(money, ours),
            sealed=True,
            subject=subject,
            language="ru",
        )
        pages = [report, _appendix(money, title, subject)] if money.held else [report]
        return [*pages, _unpaid_list(money, unpaid, title, subject)] if len(unpaid) > _NAMED else pages


def _sides(balance: Decimal) -> tuple[Cell, Cell]:
    return (-balance, None) if balance < 0 else (None, balance)


def _what(money: IssuersMoney, line: ActLine) -> str:
    text = fee_title(money) if line.kind == "fee" else _(ENTRY_KINDS[line.kind])
    if line.kind == "to-issuer":
        text = _("Issuer's refund") if line.debit else _("The issuer's refund came back")
    if line.transfer is None:
        return text
    number, day = line.transfer.number or _BLANK, wording.day(line.transfer.day)
    text = _("Remittance") if line.kind == "money-in" else text
    return _("{what}, order No. {number} of {day}", what=text, number=number, day=day)


def _operation(money: IssuersMoney, line: ActLine) -> str:
    text = _what(money, line) + ("" if line.payment == NO_PAYMENT else f". {money.title_of(line.payment)}")
    return (
        _("{what} (a correction for {day})", what=text, day=wording.day(line.belongs_to)) if line.belongs_to else text
    )


def _act_rows(money: IssuersMoney) -> Iterator[Row]:
    act = money.act
    yield Heading(), _("Balance at the start of {day}", day=wording.day(money.first)), *_sides(act.opening)
    for line in act.lines:
        yield line.day, _operation(money, line), line.debit or None, line.credit or None
    yield Heading(), _("Turnover for the period"), act.debit, act.credit
    yield Heading(), _("Balance at the end of {day}", day=wording.day(money.last)), *_sides(act.closing)


def _act_notes(money: IssuersMoney, us: str) -> Iterator[str]:
    balance, held = money.act.closing, money.whole
    values = {"us": us, "day": wording.day(money.last)}
    if balance:
        text = _("By the records of {us}, at the end of {day} the debt in favour of {creditor} is {amount}.")
        yield text.format(creditor=money.issuer.name if balance > 0 else us, amount=_spelt(balance), **values)
    else:
        yield _("By the records of {us}, at the end of {day} neither side owes the other.", **values)
    if held.owed or held.tax_to_remit > 0:
        yield _(
            "For reference: the balance leaves out what has fallen due and is not yet paid: {owed} to the holders, "
            "and {tax} of tax.",
            owed=wording.roubles(held.owed),
            tax=wording.roubles(max(held.tax_to_remit, ZERO)),
        )
    yield from _overpaid(held)
    yield from _outside(money)
    yield _(
        "By the records of {issuer}, at the end of {day} the debt in favour of {blank} is {blank} ₽.",
        issuer=money.issuer.name,
        day=wording.day(money.last),
        blank=_BLANK,
    )


def reconciliation_act(money: IssuersMoney, ours: Profile, today: date) -> Report:
    """The issuer's two columns are left for its accountant to fill in."""
    with in_language("ru"):
        us = ours.name or _BLANK
        debit, credit = _("Debit"), _("Credit")
        sides = _("By the depository's records") if money.as_depository else _("By the agent's records")
        titles = [
            f"{side}: {title.lower()}, ₽" for side in (sides, _("By the issuer's records")) for title in (debit, credit)
        ]
        return Report(
            _("Act of reconciliation of mutual settlements"),
            (Column(_("Date"), "date"), Column(_("Operation")), *(Column(title, "money") for title in titles)),
            [(*row, None, None) for row in _act_rows(money)],
            _facts(money, ours, today),
            list(_act_notes(money, us)),
            signatures=_signatures(money, ours),
            sealed=True,
            subject=f"{money.issuer.name}, {wording.span(money.first, money.last)}",
            tab=_("Reconciliation act"),
            preamble=_(
                "We, the undersigned, for {us} on the one side and for {issuer} on the other, have drawn up this act "
                "to record that our mutual settlements stand as follows.",
                us=us,
                issuer=money.issuer.name,
            ),
            language="ru",
        )
