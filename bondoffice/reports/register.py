"""The payment register: a line for each holder."""

from collections.abc import Sequence
from datetime import datetime
from operator import itemgetter

from bondoffice.core.common import wording
from bondoffice.core.common.money import total
from bondoffice.core.ledger.register import Register
from bondoffice.core.ledger.runs import Difference, Run
from bondoffice.core.parties.holders import TAX_STATUSES
from bondoffice.core.parties.own_details import Profile
from bondoffice.core.tax.rates import rule_text
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.i18n import _
from bondoffice.progress import tracked
from bondoffice.reports.issues import issue_facts
from bondoffice.reports.model import EVERYWHERE, FILE_ONLY, OFF_SCREEN, Column, Report, Row

_REMARK = 10  # its place in a row


def signatures_of(profile: Profile) -> list[tuple[str, str]]:
    return [(item.post, item.name) for item in profile.signatories] or [(_("Head"), ""), (_("Chief accountant"), "")]


def approval_text(run: Run) -> str:
    values = {"who": run.frozen.approver, "at": f"{datetime.fromisoformat(run.approved_at):%d.%m.%Y %H:%M}"}
    if run.cancelled:
        return _("CANCELLED: {reason}", reason=run.cancelled)
    return _("Approved by {who}, {at}", **values)


def _rows(register: Register) -> list[Row]:
    statuses = {status: _(text) for status, text in TAX_STATUSES.items()} | {"": ""}
    rules = {rule: rule_text(rule) for rule in {line.rule for line in register.lines}}
    own, type_c = _("Issuer's own"), _("Type “С” account")
    rows: list[Row] = []
    for number, (h, income, principal, tax, rule, _earned, _withheld) in enumerate(
        tracked(register.lines, len(register.lines)), 1
    ):
        known = rule or not income or not register.withheld
        rows.append(
            (
                number,
                h.name,
                h.inn,
                h.account,
                h.bic,
                h.quantity,
                income,
                principal,
                tax if known else "?",
                income + principal - tax if known else "?",
                own if h.own else type_c if h.type_c else h.payee,
                h.bank,
                statuses[h.tax_status],
                rules[rule] if rule else "",
            )
        )
    return rows


def register_report(terms: Terms, register: Register, profile: Profile | None = None, run: Run | None = None) -> Report:
    """With no profile this is a bare calculation; with one, it says whether it is a draft."""
    payment, withheld = register.payment, register.withheld
    rows, bought = _rows(register), payment.kind in ("put", "buyback")
    remarks = any(map(itemgetter(_REMARK), rows))
    principal = any(line.principal for line in register.lines)
    net = Column(_("To pay, ₽"), "money", total=True)
    columns = (
        Column(_("No."), "number"),
        Column(_("Holder")),
        Column(_("INN"), "id", media=OFF_SCREEN if withheld and payment.principal else EVERYWHERE),
        Column(_("Account"), "id", media=OFF_SCREEN),
        Column(_("BIC"), "id", media=OFF_SCREEN),
        Column(_("Bonds"), "count", total=True),
        Column(_("Accrued, ₽") if bought or payment.kind == "demand" else _("Coupon, ₽"), "money", total=True),
        Column(
            _("Price, ₽") if bought else _("Principal, ₽"),
            "money",
            total=True,
            media=EVERYWHERE if principal else FILE_ONLY,
        ),
        Column(_("Tax, ₽"), "money", total=True, media=EVERYWHERE if withheld else FILE_ONLY),
        net,
        Column(_("Payee or remark"), media=OFF_SCREEN if remarks else ()),
        Column(_("Bank"), media=FILE_ONLY),
        Column(_("Tax status"), media=FILE_ONLY),
        Column(_("Tax rate"), "id", media=FILE_ONLY if withheld else ()),
    )
    facts = [(_("Payer"), profile.name)] if profile and profile.name else []
    facts += [
        *issue_facts(terms),
        (_("Payment"), payment.title),
        (_("Record date"), wording.day(payment.record_date)),
        (_("Payment date"), wording.day(run.frozen.pay_on if run else payment.payment_date)),
    ]
    if payment.per_bond and not register.supplementary:
        facts.append((_("Per bond"), wording.roubles(payment.per_bond)))
    if profile:
        draft = _("Draft") if payment.status == "final" else _("Estimate: not for payment")
        facts.append((_("Status"), approval_text(run) if run else draft))
    notes = []
    if type_c := total(line.net for line in (register.lines if remarks else ()) if line.holder.type_c):
        notes.append(_("Of this, to type “С” accounts: {amount}", amount=wording.roubles(type_c)))
    title = _("Supplementary register") if register.supplementary else _("Payment register")
    signatures = signatures_of(profile or Profile())
    return Report(title, columns, rows, facts, notes, net, signatures, subject=f"{terms.name}, {payment.title}")


def difference_report(terms: Terms, differences: Sequence[Difference]) -> Report:
    columns = (
        Column(_("Holder")),
        Column(_("INN"), "id"),
        Column(_("Approved, ₽"), "money", total=True),
        Column(_("Due now, ₽"), "money", total=True),
        Column(_("Difference, ₽"), "money", total=True),
    )
    rows = [(d.holder.name, d.holder.inn, d.approved, d.approved + d.gross, d.gross) for d in differences]
    title = _("Difference from the approved register")
    return Report(title, columns, rows, issue_facts(terms), [_("Amounts are before tax.")], subject=terms.name)
