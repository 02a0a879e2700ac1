"""A payment's accounts and orders, the bank's lines, and the letter that asks for an overpayment back."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from bondoffice.core.common import wording
from bondoffice.core.ledger.accounts import Account, Obstacle
from bondoffice.core.ledger.facts import Facts, MarkKind, PaymentOrder, SettlementKind, StatementSpan
from bondoffice.core.ledger.orders import dispute_over, money_moved, progress_of
from bondoffice.core.ledger.purposes import purpose_of
from bondoffice.core.ledger.statements import Match, Verdict
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.holds import holds_text
from bondoffice.core.parties.own_details import Profile
from bondoffice.core.parties.payees import Payee, check_payee
from bondoffice.core.tax.rates import TAXES
from bondoffice.core.tax.withholding import PEOPLE
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.i18n import N_, _, in_language
from bondoffice.progress import tracked
from bondoffice.reports.common.model import (
    EVERYWHERE,
    FILE_ONLY,
    OFF_SCREEN,
    Column,
    Report,
    Row,
    StatusWord,
    money_column,
    money_columns,
)
from bondoffice.reports.common.states import WORDS, order_tag
from bondoffice.reports.issues.issues import issue_facts
from bondoffice.reports.payments.register import signatures_of

VERDICTS: dict[Verdict, StatusWord] = {
    "unmatched": StatusWord(N_("Not matched"), "warn"),
    "paid-twice": WORDS["paid-twice"],
    "returned": WORDS["returned"],
    "refund": StatusWord(N_("Refund"), "good"),
    "money-in": StatusWord(N_("Money in"), "good"),
    "deal": StatusWord(N_("Deal"), "good"),
    "paid": WORDS["paid"],
    "set-aside": StatusWord(N_("Set aside")),
    "struck": StatusWord(N_("Struck out")),
    "other": StatusWord(N_("Not about bonds")),
    "known": StatusWord(N_("Already recorded")),
}
_HOLDS: dict[Obstacle, str] = {
    "holder": N_("Held: {reason}."),
    "disputed": N_("Held until the mark that a statement contradicts is taken back or borne out."),
    "type-c": N_(
        "A payment to a type “С” account stays out of the bank file. Make it separately, then mark it as paid."
    ),
    "returned": N_("Money came back from this account. Correct or confirm it to send again."),
    "bounced-elsewhere": N_(
        "Another payment came back from this account. Correct or confirm it under Bank details to release this one."
    ),
    "details": N_("The bank details are missing or wrong."),
    "currency-code": N_(
        "A payment to a non-resident's account needs a currency operation code. Ask your bank for it, and enter it "
        "under Reference, Bank and postings."
    ),
}
_MARKS: dict[MarkKind, str] = {
    "paid": N_("marked as paid, {amount}"),
    "returned": N_("marked as returned, {amount}"),
    "refused": N_("turned down or recalled"),
    "resend": N_("its account was confirmed, and holds no money back"),
}
_SETTLEMENTS: dict[SettlementKind, str] = {
    "refund": N_("refunded {amount}"),
    "set-off": N_("set off {amount}"),
    "write-off": N_("written off {amount}"),
    "without-order": N_("paid {amount} with no order"),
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


def order_title(order: PaymentOrder, titles: Mapping[int, str]) -> str | None:
    title = None if order.is_of_unassigned else titles.get(order.obligation_id)
    return ": ".join(filter(None, (_("Issuer's refund"), title))) if order.is_to_issuer and titles else title


def payee_name(order: PaymentOrder) -> str:
    return _(TAXES[order.tax_kind]) if order.tax_kind else order.payee.name


def hold_reason(facts: Facts, account: Account) -> str:
    held = next((item for item in account.sendable if item.hold), None)
    if held is None or held.hold is None:
        return ""
    if held.hold == "details":
        faults = (f"{_(DETAIL_NAMES[problem.key])}: {problem.message}" for problem in check_payee(held.payee))
        return " ".join((_("Held until it is put right under Bank details."), *faults))
    return _(_HOLDS[held.hold], reason=holds_text(facts.holds.get(account.ref.holder_id, ())))


def order_story(order: PaymentOrder, statements: Sequence[StatementSpan]) -> str:
    """Everything that has happened to it, in a line."""
    name = _("Order {number}", number=order.number) if order.number else _("Paid outside the program")
    steps = []
    for fact in order.bank:
        message = _("debited {amount}") if fact.debit else _("came back {amount}")
        steps.append((fact.day, message.format(amount=wording.roubles(fact.amount))))
    for mark in order.marks:
        why = ", ".join(filter(None, (mark.user, mark.note[:80])))
        steps.append(
            (mark.day, _(_MARKS[mark.kind], amount=wording.roubles(mark.amount)) + (f" ({why})" if why else ""))
        )
    told = "; ".join(f"{wording.day(day)} {text}" for day, text in sorted(steps, key=lambda step: step[0]))
    head = ", ".join(filter(None, (name, wording.day(order.day), wording.roubles(order.amount), order.payee.account)))
    return " ".join(filter(None, (f"{head}: {told}." if told else f"{head}.", dispute_over(order, statements))))


def _taken_back(order: PaymentOrder) -> bool:
    """It stood only for a mark that is gone. The history has both."""
    return not (order.number or order.marks or order.bank)


def account_story(facts: Facts, account: Account, excess_tax: Decimal | None = None) -> list[str]:
    holder_id = account.ref.holder_id
    lines = [order_story(o, facts.statements) for o in facts.orders if o.pays(holder_id) and not _taken_back(o)]
    if any(item.already_paid and item.ref.holder_id == holder_id for item in facts.entitlements):
        lines.insert(0, _("Recorded as already paid."))
    for item in facts.settlements:
        if item.ref.holder_id == holder_id:
            text = _(_SETTLEMENTS[item.kind], amount=wording.roubles(abs(item.amount)))
            lines.append(f"{wording.day(item.day)} {text}" + (f" ({item.note})." if item.note else "."))
    if account.overpaid:
        lines.append(overpaid_text(account.overpaid, excess_tax))
    if account.overpaid and holder_id in facts.to_set_off:
        lines.append(_("It will be set off against this holder's next payment on the issue."))
    if account.unfunded:
        lines.append(_("{amount} waits for the issuer's money.", amount=wording.roubles(account.unfunded)))
    lines += [
        _("{amount} goes to account {account}.", amount=wording.roubles(item.amount), account=item.payee.account)
        for item in account.sendable
        if not item.hold
    ]
    return [*lines, *filter(None, [hold_reason(facts, account)])]


def overpaid_text(money: Decimal, tax: Decimal | None) -> str:
    if tax:
        return _("Overpaid: {money} in money and {tax} in tax.", money=wording.roubles(money), tax=wording.roubles(tax))
    return _("Overpaid: {money}.", money=wording.roubles(money))


def accounts_report(terms: Terms, payment: Payment, accounts: Sequence[Account], holds: Mapping[int, str]) -> Report:
    """Whoever needs attention comes first."""
    taxed = any(account.tax for account in accounts)
    overpaid, written_off = any(a.owed < 0 for a in accounts), any(a.written_off for a in accounts)
    owed = "ROUND({net}-{paid}-{with_bank}" + ("+{written_off},2)" if written_off else ",2)")
    columns = (
        Column(_("Holder")),
        Column(_("INN"), "id", media=OFF_SCREEN),
        Column(_("Due to holders, ₽"), "money", total=True, media=OFF_SCREEN if taxed else FILE_ONLY, name="due"),
        Column(_("Tax, ₽"), "money", total=True, media=OFF_SCREEN if taxed else FILE_ONLY, name="tax"),
        money_column(_("To pay, ₽"), "net", "{due}-{tax}"),
        money_column(_("Paid, ₽"), "paid"),
        money_column(_("With the bank, ₽"), "with_bank"),
        money_column(_("Owed, ₽"), formula=f"MAX({owed},0)"),
        Column(_("Overpaid, ₽"), "money", True, EVERYWHERE if overpaid else (), formula=f"MAX(-{owed},0)"),
        Column(_("Written off, ₽"), "money", True, EVERYWHERE if written_off else (), "written_off"),
        Column(_("Status"), "id"),
        Column(_("Hold"), media=EVERYWHERE if any(a.ref.holder_id in holds for a in accounts) else ()),
    )
    tags = {state: word.tag() for state, word in WORDS.items()}
    stated = [
        (account, account.state)
        for account in tracked(accounts, len(accounts))
        if account.due or account.paid or account.with_bank or account.voided
    ]
    stated.sort(key=lambda item: item[1] not in ("overpaid", "returned", "held"))
    rows: list[Row] = [
        (
            a.holder.name,
            a.holder.inn,
            a.due,
            a.tax,
            a.due - a.tax,
            a.paid + a.written_off,
            a.with_bank,
            a.owed + a.overpaid,
            a.overpaid,
            a.written_off,
            tags[state],
            holds.get(a.ref.holder_id, ""),
        )
        for a, state in stated
    ]
    facts = [*issue_facts(terms), (_("Payment"), payment.title)]
    keys = [account.ref.holder_id for account, _state in stated]
    return Report(
        _("Settlements with holders"), columns, rows, facts, keys=keys, subject=f"{terms.name}, {payment.title}"
    )


def orders_report(
    orders: Sequence[PaymentOrder],
    titles: Mapping[int, str],
    facts: Sequence[tuple[str, str]] = (),
    *,
    stated: bool = True,
) -> Report:
    """`titles` names each obligation, where the orders are of several. Unless `stated`, their fate is not known."""
    fate = EVERYWHERE if stated else ()
    orders = [order for order in orders if not (stated and _taken_back(order))]
    columns = (
        Column(_("No."), "number"),
        Column(_("Date"), "date"),
        Column(_("Payee")),
        Column(_("Payment"), media=EVERYWHERE if titles else ()),
        Column(_("Account"), "id", media=OFF_SCREEN),
        Column(_("BIC"), "id", media=FILE_ONLY),
        *money_columns(_("Amount, ₽")),
        Column(_("Paid, ₽"), "money", total=True, media=fate),
        Column(_("Paid on"), "date", media=fate),
        Column(_("Status"), "id", media=fate),
        Column(_("Purpose"), media=FILE_ONLY),
    )
    rows: list[Row] = []
    for order in tracked(orders, len(orders)):
        paid = progress_of(order).paid
        paid_on = max(move.day for move in money_moved(order) if move.amount > 0) if paid else None
        who = payee_name(order), order_title(order, titles), order.payee.account, order.payee.bic
        rows.append((order.number, order.day, *who, order.amount, paid, paid_on, order_tag(order), purpose_of(order)))
    return Report(_("Payment orders"), columns, rows, facts, keys=[order.id for order in orders])


def statement_report(
    matches: Sequence[Match], titles: Mapping[int, str], facts: Sequence[tuple[str, str]] = ()
) -> Report:
    """The exceptions come first."""
    columns = (
        Column(_("Result"), "id"),
        Column(_("Date"), "date"),
        Column(_("No."), "id"),
        Column(_("Counterparty")),
        *money_columns(_("Debit, ₽"), _("Credit, ₽")),
        Column(_("Purpose")),
        Column(_("Matched to"), media=OFF_SCREEN),
    )
    ranks, tags = list(VERDICTS), {verdict: word.tag() for verdict, word in VERDICTS.items()}
    ordered = sorted(matches, key=lambda match: min(ranks.index(match.verdict), ranks.index("refund")))
    rows: list[Row] = []
    for match in ordered:
        line = match.line
        sums = (line.amount, None) if line.debit else (None, line.amount)
        rows.append(
            (
                tags[match.verdict],
                line.day,
                line.number,
                line.party.name,
                *sums,
                line.purpose,
                matched_to(match, titles),
            )
        )
    return Report(_("Bank statement"), columns, rows, facts, keys=[match.line.id for match in ordered])


def matched_to(match: Match, titles: Mapping[int, str]) -> str:
    if (order := match.order) is None:
        return match.note
    if order.tax_kind and match.line.amount > order.amount:
        return _("Several sums in one payment to the tax account")
    number = _("Order {number}", number=order.number) if order.number else ""
    return ", ".join(filter(None, (number, payee_name(order), order_title(order, titles))))


def refund_letter(
    profile: Profile, ours: Payee, terms: Terms, payment: Payment, account: Account, tax: Decimal, today: date
) -> Report:
    """Russian whatever the window speaks."""
    with in_language("ru"):
        holder, excess = account.holder, account.paid - account.due + account.tax
        facts = [(_("Sender"), _with_inn(ours.name, ours.inn)), (_("Addressee"), _with_inn(holder.name, holder.inn))]
        if holder.address:
            facts.append((_("Address"), holder.address))
        facts += [
            (_("Date"), wording.day(today)),
            *issue_facts(terms)[:1],
            (_("Payment"), f"{payment.title}, {wording.day(payment.payment_date)}"),
        ]
        rows: list[Row] = [(_("Due to you"), account.due)]
        if account.tax:
            rows.append((_("Tax on it"), account.tax))
        rows += [(_("Paid to you, less any money returned"), account.paid), (_("Paid in excess"), excess)]
        notes = [
            _(
                "On this payment you received {amount} more than was due. Please return it to our account:",
                amount=wording.roubles(excess),
            )
        ]
        notes += [f"{_(title)}: {getattr(ours, name)}" for name, title in DETAIL_NAMES.items() if getattr(ours, name)]
        purpose = _("Refund of an overpayment, {payment}, {issue}", payment=payment.title.lower(), issue=terms.name)
        notes.append(f"{_('Purpose')}: {purpose}")
        if holder.tax_status in PEOPLE and account.tax and not tax:
            notes.append(
                _(
                    "Tax is worked out on your income for the whole year, under your tax status for that year. The "
                    "tax on this payment includes any that earlier payments withheld too little."
                )
            )
        if tax:
            notes.append(
                _(
                    "Your tax on this payment has also been reduced by {amount}. You need do nothing about that.",
                    amount=wording.roubles(tax),
                )
            )
        columns = (Column(_("Calculation")), Column(_("Amount, ₽"), "money"))
        title = _("Request to return an overpayment")
        return Report(title, columns, rows, facts, notes, signatures=signatures_of(profile)[:1], subject=holder.name)


def _with_inn(name: str, inn: str) -> str:
    return f"{name}, {_('INN')} {inn}" if inn else name
