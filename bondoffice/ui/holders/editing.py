"""The dialogs of a holder's card."""

from dataclasses import dataclass, replace
from datetime import date

from PySide6.QtWidgets import QWidget

from bondoffice.core.common.decoding import Plain, decode, encode
from bondoffice.core.common.problems import InputError
from bondoffice.core.parties.identity import valid_inn
from bondoffice.core.parties.particulars import Particulars, birth_date_text, is_individual, typed_birth_date
from bondoffice.core.tax.rates import Opening
from bondoffice.forms.fields import Field
from bondoffice.forms.holders import COMPANYS_PARTICULARS, OPENINGS, PARTICULARS
from bondoffice.i18n import N_, _
from bondoffice.progress import Cancelled
from bondoffice.reports.common.model import Report
from bondoffice.reports.holders.holder_card import HolderCard, details_text
from bondoffice.services.book.desk import Desk
from bondoffice.services.holders import holder_identity as identity
from bondoffice.services.holders.holder_card import directory, issue_statement, next_statement_number
from bondoffice.ui.holders.accounts import ask_details
from bondoffice.ui.widgets import output
from bondoffice.ui.widgets.form_dialog import REASON, FormDialog, Reason
from bondoffice.ui.widgets.messages import confirm
from bondoffice.ui.widgets.runner import run
from bondoffice.ui.widgets.table import ReportTable
from bondoffice.ui.widgets.ticks import TickList


@dataclass(frozen=True)
class _Openings:
    openings: tuple[Opening, ...] = ()


@dataclass(frozen=True)
class _Statement:
    number: str
    first: date
    last: date


def edit_particulars(parent: QWidget, desk: Desk, card: HolderCard) -> None:
    def submit(typed: Plain) -> None:
        born = typed_birth_date(typed.pop("birth_date", None) or "")
        identity.save_particulars(desk, card.id, replace(decode(Particulars, typed), birth_date=born))

    text = _("These go on statements. A document also tells whose a later list's line is, where it has no INN.")
    values = encode(card.particulars) | {"birth_date": birth_date_text(card.particulars.birth_date)}
    fields = [field for field in PARTICULARS if field.key != "inn" or not any(map(valid_inn, card.details.values()))]
    if card.holder.tax_status == "foreign-company" and not is_individual(card.holder):
        fields, text = list(COMPANYS_PARTICULARS), _("It goes on the sheet of payments to foreign companies.")
    FormDialog(parent, _("Particulars"), fields, submit, values, text=text).ask()


def edit_openings(parent: QWidget, desk: Desk, card: HolderCard) -> None:
    def submit(typed: Plain) -> None:
        identity.save_openings(desk, card.id, decode(_Openings, typed).openings)

    text = _(
        "A resident's income from us, and the tax on it, that no register in this book holds. They count in registers "
        "approved from now on."
    )
    values = encode(_Openings(tuple(card.openings))) or {"openings": [{"year": desk.today.year}]}
    FormDialog(parent, _("Income from before this book"), [OPENINGS], submit, values, text=text).ask()


def change_account(parent: QWidget, desk: Desk, card: HolderCard) -> None:
    text = _(
        "From now on, all that is not sent yet goes to these details, even if a list still gives the old account. To "
        "change them for one payment only, open that payment."
    )
    title, verb = _("The payee's details"), _("Use from now on")
    ask_details(parent, desk, card.latest, card.payee, None, title=title, text=text, verb=verb)


def merge(parent: QWidget, desk: Desk, card: HolderCard) -> None:
    everyone, table = run(parent, _("Working…"), lambda: directory(desk)), ReportTable()
    table.set_report(everyone.only([place for place, key in enumerate(everyone.keys) if key != card.id]))
    table.setMinimumHeight(280)

    def submit(typed: Plain) -> None:
        reason = decode(Reason, typed).reason
        if (other := table.current_key()) is None:
            raise InputError(_("Choose one row in the table first."))
        inns = card.holder.inn, identity.latest_line(desk, other).inn
        question = _("Their INNs differ: {one} and {other}. Merge them only if one is a mistake.")
        if all(inns) and inns[0] != inns[1] and not confirm(table, question.format(one=inns[0], other=inns[1]), verb):
            raise Cancelled
        run(parent, _("Saving…"), lambda: identity.merge(desk, card.id, other, reason))

    verb, text = _("Merge"), _("Choose the other record of {name}. Their payments and their year's tax are joined.")
    text = text.format(name=card.holder.name)
    dialog = FormDialog(parent, _("Merge holders"), [REASON], submit, text=text, verb=verb, extra=[table], grave=True)
    dialog.resize(900, 600)
    dialog.ask()


def split(parent: QWidget, desk: Desk, card: HolderCard) -> None:
    if len(card.details) == 1:
        raise InputError(_("Every list shows this holder with the same details, so there is nothing to split."))
    ticks = TickList({ref.details_id: details_text(line) for ref, line in card.details.items()})

    def submit(typed: Plain) -> None:
        reason, moved = decode(Reason, typed).reason, ticks.ticked()
        run(parent, _("Saving…"), lambda: identity.split(desk, card.id, moved, reason))

    text = _(
        "Tick the details that are someone else's. Their payments and tax go with them. Money that this leaves owed "
        "is held until you confirm its account."
    )
    FormDialog(
        parent, _("Split a holder"), [REASON], submit, text=text, verb=_("Split"), extra=[ticks], grave=True
    ).ask()


def print_statement(parent: QWidget, desk: Desk, card: HolderCard) -> None:
    made: list[Report] = []

    def submit(typed: Plain) -> None:
        asked = decode(_Statement, typed)
        made.append(
            run(parent, _("Working…"), lambda: issue_statement(desk, card.id, asked.number, asked.first, asked.last))
        )

    fields = (
        Field("number", N_("No."), "text", 2),
        Field("first", N_("Period from"), "date", 2),
        Field("last", N_("Period to"), "date", 2),
    )
    year = max((number for number in card.years if number <= desk.today.year), default=desk.today.year)
    values = {"number": str(next_statement_number(desk)), "first": date(year, 1, 1), "last": desk.today}
    if FormDialog(parent, _("Statement of payments"), fields, submit, values, verb=_("Make it")).ask():
        output.preview(parent, made[-1])
