"""A run's transfers, and a bank statement matched to them."""

from collections.abc import Sequence

from bondoffice.core.ledger.runs import Run
from bondoffice.core.ledger.statements import Match, Verdict
from bondoffice.core.ledger.transfers import Hold, State, Transfer
from bondoffice.core.parties.payees import check_payee
from bondoffice.i18n import N_, _
from bondoffice.progress import tracked
from bondoffice.reports.issues import issue_facts
from bondoffice.reports.model import OFF_SCREEN, Column, Report, Row, Tag, Tone

_STATES: dict[State, tuple[str, Tone]] = {
    "ready": (N_("To send"), "plain"),
    "sent": (N_("Sent"), "info"),
    "part": (N_("Paid in part"), "warn"),
    "paid": (N_("Paid"), "good"),
}
_HOLDS: dict[Hold, tuple[str, Tone]] = {
    "details": (N_("Bad details"), "bad"),
    "type-c": (N_("Type “С” account"), "warn"),
    "returned": (N_("Returned"), "bad"),
    "by-hand": (N_("On hold"), "warn"),
}
_VERDICTS: dict[Verdict, tuple[str, Tone]] = {
    "paid": (N_("Paid"), "good"),
    "returned": (N_("Returned"), "bad"),
    "known": (N_("Already recorded"), "plain"),
    "unmatched": (N_("Not matched"), "warn"),
}
DETAIL_NAMES = {
    "name": N_("Name"),
    "inn": N_("INN"),
    "kpp": N_("KPP"),
    "account": N_("Account"),
    "bic": N_("BIC"),
    "bank": N_("Bank"),
    "corr_account": N_("Correspondent account"),
}


def transfer_tag(transfer: Transfer) -> Tag:
    text, tone = _HOLDS[transfer.hold] if transfer.state == "held" else _STATES[transfer.state]
    return Tag(_(text), tone)


def payee_name(transfer: Transfer) -> str:
    names = {"personal-tax": N_("Personal income tax"), "company-tax": N_("Tax on foreign companies")}
    return _(names[transfer.kind]) if transfer.kind in names else transfer.payee.name


def hold_reason(transfer: Transfer) -> str:
    if transfer.state == "held" and transfer.hold == "details":
        return " ".join(f"{_(DETAIL_NAMES[problem.key])}: {problem.message}" for problem in check_payee(transfer.payee))
    return ""


def transfers_report(run: Run, transfers: Sequence[Transfer]) -> Report:
    columns = (
        Column(_("Payee")),
        Column(_("Account"), "id", media=OFF_SCREEN),
        Column(_("BIC"), "id", media=OFF_SCREEN),
        Column(_("Order"), "number"),
        Column(_("Amount, ₽"), "money", total=True),
        Column(_("Still owed, ₽"), "money", total=True),
        Column(_("Paid on"), "date"),
        Column(_("Status"), "id"),
    )
    tags: dict[object, Tag] = {}
    rows: list[Row] = []
    for t in tracked(transfers, len(transfers)):
        tag = tags.get((t.state, t.hold)) or tags.setdefault((t.state, t.hold), transfer_tag(t))
        rows.append((payee_name(t), t.payee.account, t.payee.bic, t.number, t.amount, t.owed, t.paid_on, tag))
    terms = run.frozen.terms
    facts = [*issue_facts(terms), (_("Payment"), run.payment.title)]
    keys = [transfer.id for transfer in transfers]
    return Report(_("Transfers"), columns, rows, facts, keys=keys, subject=f"{terms.name}, {run.payment.title}")


def statement_report(matches: Sequence[Match], source: str) -> Report:
    columns = (
        Column(_("Date"), "date"),
        Column(_("No."), "id"),
        Column(_("Counterparty")),
        Column(_("Debit, ₽"), "money", total=True),
        Column(_("Credit, ₽"), "money", total=True),
        Column(_("Purpose")),
        Column(_("Result"), "id"),
        Column(_("Our payee")),
    )
    rows: list[Row] = []
    for line, verdict, transfer in matches:
        text, tone = _VERDICTS[verdict]
        sums = (line.amount, None) if line.debit else (None, line.amount)
        ours = payee_name(transfer) if transfer else ""
        rows.append((line.day, line.number, line.name, *sums, line.purpose, Tag(_(text), tone), ours))
    return Report(_("Bank statement"), columns, rows, [(_("File"), source)], keys=range(len(rows)), subject=source)
