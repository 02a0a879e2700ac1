"""Loading a statement, and settling by hand the lines that matched nothing."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import Plain
from bondoffice.core.common.money import total
from bondoffice.core.common.problems import InputError, refusal
from bondoffice.core.ledger.facts import PaymentOrder
from bondoffice.core.ledger.statements import Verdict
from bondoffice.core.parties.issuers import Issuer
from bondoffice.forms.fields import Field
from bondoffice.i18n import N_, _
from bondoffice.progress import Cancelled
from bondoffice.reports.payments.settlements import order_title, payee_name
from bondoffice.services.accounts.closing import posted_late
from bondoffice.services.bank import matching_by_hand, statements, tax_at_bank
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.deal_money import deal_title
from bondoffice.ui.bank.issuers_money import offer_rest
from bondoffice.ui.bank.splitting import split_money
from bondoffice.ui.page import Navigator
from bondoffice.ui.widgets.form_dialog import FormDialog, ask_reason
from bondoffice.ui.widgets.messages import ask_open, confirm, inform, toast
from bondoffice.ui.widgets.runner import run

_OFFERED = 100
_TALLY: dict[Verdict, str] = {
    "unmatched": N_("Not matched: {count}"),
    "paid-twice": N_("Paid twice: {count}"),
    "returned": N_("Returned: {count}"),
    "refund": N_("Refunds: {count}"),
    "money-in": N_("Money in: {count}"),
    "deal": N_("Deals: {count}"),
    "paid": N_("Debited: {count}"),
    "set-aside": N_("Set aside: {count}"),
    "other": N_("Not about bonds: {count}"),
    "known": N_("Already recorded: {count}"),
}


def load_statement(parent: QWidget, desk: Desk, navigator: Navigator, path: Path | None = None) -> None:
    if not (chosen := path or ask_open(parent, _("Bank statement"), "1CClientBankExchange (*.txt)")):
        return
    try:
        loaded = run(parent, _("Saving…"), lambda: statements.load_statement(desk, chosen))
    except InputError as error:
        if error.problems[0].key != statements.FUTURE:
            raise
        if not confirm(parent, error.problems[0].message, _("Load it all the same")):
            return
        loaded = run(parent, _("Saving…"), lambda: statements.load_statement(desk, chosen, confirm=True))
    counts = Counter(match.verdict for match in loaded.matches)
    tally = [_(text, count=counts[verdict]) for verdict, text in _TALLY.items() if counts[verdict]]
    late = posted_late(desk, loaded.matches)
    if not (late or loaded.warnings or counts["unmatched"] or counts["paid-twice"] or counts["returned"]):
        toast(parent, " · ".join(tally) or _("The statement has no lines."))
        return
    lines = [_("The statement is recorded."), "\n".join(tally), late, *map(str, loaded.warnings)]
    odd = counts["unmatched"] or counts["paid-twice"]
    if odd:
        lines.append(_("The lines that need you are at the top of the Bank page."))
    inform(parent, "\n\n".join(filter(None, lines)))
    if odd:
        navigator.open_bank("statements")


def _options(desk: Desk, line_id: int, debit: bool) -> dict[str, Callable[[], None] | Issuer]:
    choices, options = matching_by_hand.choices_for(desk, line_id), dict[str, Callable[[], None] | Issuer]()

    def about(order: PaymentOrder) -> str:
        title = order_title(order, ledger.titles_of(desk, [order.obligation_id]))
        return f"{payee_name(order)} · {wording.roubles(order.amount)} · {title}"

    line = statements.line_by_id(desk, line_id).line
    if tax := total(item.amount for item in tax_at_bank.covered_by(desk, line)):
        text = _("Tax that we withheld, the earliest first: {amount}", amount=wording.roubles(tax))
        rest = _("; the other {amount} is not about bonds", amount=wording.roubles(line.amount - tax))
        options[text + rest * (tax < line.amount)] = partial(matching_by_hand.match_as_tax, desk, line_id)
    if several := choices.together:
        titles = "; ".join(ledger.titles_of(desk, (order.obligation_id for order in several)).values())
        options[f"{_('Owed, with no order')}: {titles}"] = partial(
            matching_by_hand.match_to_several, desk, line_id, several
        )
    unsent = {
        f"{_('Owed, with no order')}: {about(order)} · {order.payee.account}": partial(
            matching_by_hand.match_to_unsent, desk, line_id, order
        )
        for order in choices.unsent[:_OFFERED]
    }
    options |= {
        name: match for name, match in unsent.items() if line.party.account and name.endswith(line.party.account)
    }
    for key, account in choices.overpaid[:_OFFERED]:
        title = ledger.titles_of(desk, [key])[key]
        text = f"{_('Refund')}: {account.holder.name} · {wording.roubles(account.overpaid)} · {title}"
        options[text] = partial(matching_by_hand.match_as_refund, desk, line_id, key, account.ref.holder_id)
    for money in choices.deals[:_OFFERED]:
        text = f"{deal_title(desk, money.key)} · {wording.roubles(money.room(debit))}"
        options[text] = partial(matching_by_hand.match_to_deal, desk, line_id, money.key)
    for issuer in choices.issuers:
        options[" · ".join(filter(None, (_("Money from {name}", name=issuer.name), issuer.inn)))] = issuer
    for order in choices.orders[:_OFFERED]:
        name = _("Order {number}", number=order.number) if order.number else _("Paid outside the program")
        options[f"{name}, {wording.day(order.day)}: {about(order)}"] = partial(
            matching_by_hand.match_to_order, desk, line_id, order.id
        )
    return options | unsent


def match_by_hand(parent: QWidget, desk: Desk, line_id: int | None) -> None:
    line = statements.line_by_id(desk, line_id).line
    options = run(parent, _("Working…"), lambda: _options(desk, line.id, line.debit))
    if not options:
        raise InputError(_("None of our payments can take this amount. If it is not about our bonds, set it aside."))
    title = _("Match a debit") if line.debit else _("Match a credit")
    text = " · ".join(
        filter(None, (wording.day(line.day), line.party.name, line.party.account, wording.roubles(line.amount)))
    )
    text = about = f"{text}\n{line.purpose}"
    if not line.debit and any(issue.terms.role != "issuer" for issue in desk.issues()):
        text += "\n\n" + _(
            "Money for a payment matches itself if it is the exact sum, and comes from the issuer, or from the central "
            "depository in our counterparties with the ISIN in its purpose."
        )
    if line.debit:
        text += "\n\n" + _(
            "A payment is offered here once its register is approved. One that is recorded as already paid "
            "is not, so set its debit aside."
        )
    field = Field("what", N_("Match it to"), "choice", 6, choices={"": "", **{name: name for name in options}})

    def submit(typed: Plain) -> None:
        if "what" not in typed:
            raise refusal(_("Fill this in."), "what")
        chosen = options[typed["what"]]
        if not isinstance(chosen, Issuer):
            run(parent, _("Saving…"), chosen)
            return
        save = partial(matching_by_hand.match_to_issuer, desk, line.id, chosen.id)
        if not split_money(dialog, desk, chosen, line.day, line.amount, about, save):
            raise Cancelled

    def issuer() -> Issuer | None:
        chosen = options.get(dialog.form.values().get("what", ""))
        return chosen if isinstance(chosen, Issuer) else None

    def name_the_step() -> None:
        dialog.ok.setText(_("Go on") if issuer() else _("Record it"))

    # A wrong match is a wrong payment, so only the payer's own ИНН, or the budget's account, chooses at first.
    payers = [name for name, i in options.items() if isinstance(i, Issuer) and i.inn and i.inn == line.party.inn]
    first = list(options) if tax_at_bank.covered_by(desk, line) else payers
    dialog = FormDialog(parent, title, [field], submit, {"what": first[0]} if first else None, text=text)
    dialog.resize(860, dialog.height())
    dialog.form.input("what").currentIndexChanged.connect(name_the_step)
    name_the_step()
    if dialog.ask() and (payer := issuer()):
        offer_rest(parent, desk, payer, line.id)


def set_aside(parent: QWidget, desk: Desk, line_ids: list[int]) -> None:
    statements.line_by_id(desk, line_ids[0] if line_ids else None)
    text = _("These lines have nothing to do with our bonds. They stay in the book, and leave Today.")
    ask_reason(parent, _("Set it aside"), text, lambda reason: matching_by_hand.set_aside(desk, line_ids, reason))


def strike_out(parent: QWidget, desk: Desk, line_id: int | None) -> None:
    line = statements.line_by_id(desk, line_id).line
    text = _("Only for a line that the bank never had, such as a repeat from a faulty file. It leaves every balance.")
    ask_reason(parent, _("Strike it out"), text, lambda reason: matching_by_hand.strike_out(desk, line.id, reason))


def take_back_match(parent: QWidget, desk: Desk, line_id: int | None) -> None:
    line = statements.line_by_id(desk, line_id).line
    text = _("The line stays in the book as not matched, and no longer pays or returns anything.")
    ask_reason(parent, _("Take back the match"), text, lambda why: matching_by_hand.take_back_match(desk, line.id, why))
