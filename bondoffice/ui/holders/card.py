"""One holder on one screen: who they are, their accounts and bonds, and every payment."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from bondoffice.core.common import wording
from bondoffice.core.common.money import total
from bondoffice.core.parties.particulars import is_individual
from bondoffice.core.tax.rates import YearToDate
from bondoffice.core.tax.withholding import PEOPLE
from bondoffice.i18n import _, ngettext
from bondoffice.reports.holders.holder_card import HolderCard, card_report, card_sections, tax_gap_text, tax_story
from bondoffice.reports.tax.differences import year_text
from bondoffice.services.book.desk import Desk
from bondoffice.services.holders.holder_accounts import with_the_bank
from bondoffice.services.holders.holder_card import holder_card
from bondoffice.services.holders.holder_identity import doubtful, exists, pair_texts
from bondoffice.services.ledger.tax_differences import reasons_left
from bondoffice.services.tax.tax_duties import withholds_anything
from bondoffice.ui.holders import editing, holds
from bondoffice.ui.holders.certificates import ask_certificate
from bondoffice.ui.holders.pairs import review_pairs
from bondoffice.ui.holders.tax import ask_status, ask_to_leave, ask_to_settle
from bondoffice.ui.page import Navigator
from bondoffice.ui.refund_request import ask_refund_request
from bondoffice.ui.widgets import basics
from bondoffice.ui.widgets.basics import MARGINS, Banner, Elided, Handler, MenuEntry, Tile, button, column, label, row
from bondoffice.ui.widgets.messages import guarded
from bondoffice.ui.widgets.runner import run
from bondoffice.ui.widgets.table import ReportTable

_STORY = 4  # lines


class CardView(QWidget):
    left = Signal()
    card: HolderCard
    _left: dict[int, str]  # why a year's tax difference is left

    def __init__(self, desk: Desk, navigator: Navigator) -> None:
        super().__init__()
        self._desk, self._navigator = desk, navigator
        self._title, self.hold, self.doubt, self._tax_gap = Elided("title"), Banner(), Banner(), Banner()
        self.last, self.year = Tile(_("Last paid")), Tile("")
        self.owed, self.overpaid = Tile(_("We owe the holder")), Tile(_("The holder owes us"))
        self._facts = QGridLayout()
        self._facts.setColumnStretch(1, 1)
        self._facts.setVerticalSpacing(4)
        side = basics.card(basics.scrolled(column(self._facts, None, margins=(12, 2, 8, 10))), margins=2)
        side.setFixedWidth(350)
        self.table = ReportTable(label(_("Payments"), "heading"), empty=_("Nothing has been approved for them yet."))
        self.story = label(role="muted", wrap=True)
        self._certify = button(_("Tax certificate…"), lambda: ask_certificate(self, desk, self.card))
        top = row(
            button("", self.left.emit, "icon", "back", _("Back to the list")),
            (self._title, 1),
            basics.menu_button(_("Edit"), self._entries),
            self._certify,
            button(_("Statement…"), lambda: editing.print_statement(self, desk, self.card), "primary"),
        )
        tiles = row(*((tile, 1) for tile in (self.last, self.year, self.owed, self.overpaid)), spacing=10)
        body = row(side, (column((self.table, 1), self.story, spacing=6), 1), spacing=10)
        self.setLayout(column(top, self.hold, self.doubt, self._tax_gap, tiles, (body, 1), margins=MARGINS))
        self.table.chosen.connect(self._tell)
        self.table.opened.connect(lambda key: guarded(self, lambda: self._open_payment(key)))

    def show_holder(self, holder_id: int) -> bool:
        """False if they have been merged into someone else."""
        desk = self._desk
        if not exists(desk, holder_id):
            return False
        self.card, pairs = run(self, _("Working…"), lambda: (holder_card(desk, holder_id), doubtful(desk)))
        self._certify.setVisible(is_individual(self.card.holder) and withholds_anything(desk))
        self._title.setText(self.card.holder.name)
        held = (
            f"{_('Held: {reason}.', reason=self.card.hold)} {with_the_bank(desk, holder_id)}" if self.card.hold else ""
        )
        self.hold.say(held, "warn", *holds.release_action(self, desk, holder_id, self.card.holder.name))
        own = [pair for pair in pairs if holder_id in pair[:2]]
        text = _("These may be one person: {pair}.", pair=pair_texts(desk, own)[0]) if own else ""
        self.doubt.say(text, "warn", (_("Review them…"), lambda: review_pairs(self, desk, own)))
        self._left = {item.year: why for item, why in reasons_left(desk).items() if item.holder_id == holder_id}
        self._show_tax_gap()
        self._show_tiles()
        self._show_facts()
        self.story.clear()
        self.table.set_report(card_report(self.card))
        if payments := self.card.payments:
            open_ones = [item for item in payments if item.account.unpaid or item.account.overpaid]
            self.table.select((open_ones or payments)[-1].obligation_id)
            self._tell(self.table.current_key())
        return True

    def _show_tax_gap(self) -> None:
        card = self.card
        gaps = {year: gap for year in sorted(card.tax_years) if (gap := card.tax_gap(year)) and year not in self._left}
        actions: list[tuple[str, Handler]] = []
        if gaps:
            year = min(gaps)
            actions = [
                (_("Refund the tax…") if gaps[year] < 0 else _("Claim the tax…"), lambda: self._close_gap(year)),
                (_("Leave it") + "…", lambda: ask_to_leave(self, self._desk, [card.id], year)),
            ]
        self._tax_gap.say(" ".join(tax_gap_text(*item) for item in gaps.items()), "warn", *actions)

    def _close_gap(self, year: int) -> None:
        if obligation_id := ask_to_settle(self, self._desk, self.card.id, year):
            self._open_payment(obligation_id)

    def _show_tiles(self) -> None:
        card, year = self.card, self._desk.today.year
        if paid := [item for item in card.payments if item.paid_on and item.account.paid]:
            day = max(max(item.paid_on) for item in paid)
            last = [item for item in paid if day in item.paid_on]
            what = last[0].payment.title if len(last) == 1 else ngettext("{n} payment", "{n} payments", len(last))
            amount = total(item.paid_on[day] for item in last)
            self.last.show_value(wording.roubles(amount), f"{wording.day(day)} · {what}")
        else:
            self.last.show_value("—")
        income, tax = card.years.get(year, YearToDate())
        taxed = _("Tax on it: {amount}", amount=wording.roubles(tax + card.tax_gap(year)))
        self.year.caption.setText(_("Income approved in {year}", year=year))
        self.year.show_value(wording.roubles(income), taxed)
        sent = min(total(item.account.with_bank for item in card.payments), card.unpaid)
        with_bank = _("With the bank: {amount}", amount=wording.roubles(sent)) if sent else ""
        owed = card.unpaid - total(gap for gap in map(card.tax_gap, card.tax_years.keys() - self._left) if gap < 0)
        self.owed.show_value(wording.roubles(owed) if owed else "—", with_bank)
        self.overpaid.show_value(wording.roubles(card.overpaid) if card.overpaid else "—")

    def _show_facts(self) -> None:
        basics.clear(self._facts)
        place, top = 0, Qt.AlignmentFlag.AlignTop
        years = [
            (str(number), year_text(year, self._left.get(number, "")))
            for number, year in sorted(self.card.tax_years.items(), reverse=True)
            if year.holder.tax_status in PEOPLE
        ]
        sections = list(card_sections(self.card).items())
        if years:
            sections.insert(1, (_("Tax by year"), years))
        for title, facts in sections:
            heading = label(title, "heading")
            heading.setContentsMargins(0, 9, 0, 0)
            self._facts.addWidget(heading, place, 0, 1, 2)
            for name, text in facts or [("—", "")]:
                place += 1
                caption, value = label(name, "muted", wrap=True), label(text, wrap=True)
                caption.setFixedWidth(104)
                value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
                for number, item in enumerate((caption, value)):
                    item.setAlignment(top)
                    self._facts.addWidget(item, place, number)
            place += 1

    def _tell(self, obligation_id: int) -> None:
        for item in (item for item in self.card.payments if item.obligation_id == obligation_id):
            title = f"{item.issue.terms.name}, {item.payment.title.lower()}"
            self.story.setText("\n".join([title, *tax_story(item), *item.story[-_STORY:]]))

    def _open_payment(self, obligation_id: int) -> None:
        item = next(item for item in self.card.payments if item.obligation_id == obligation_id)
        self._navigator.open_payment(item.issue.id, item.payment.key)

    def _entries(self) -> list[MenuEntry]:
        context = self, self._desk, self.card
        return [
            (_("Particulars") + "…", lambda: editing.edit_particulars(*context)),
            (_("Bank details…"), lambda: editing.change_account(*context)),
            (_("Tax status for the year") + "…", lambda: ask_status(self, self._desk, self.card.id)),
            (_("Request for a refund of tax") + "…", lambda: ask_refund_request(self, self._desk, self.card.id)),
            (_("Income from before this book…"), lambda: editing.edit_openings(*context)),
            (_("Hold the payments") + "…", lambda: holds.hold(self, self._desk, self.card.id, self.card.holder.name)),
            None,
            (_("Merge with another holder…"), lambda: editing.merge(*context)),
            (_("Split into two holders…"), lambda: editing.split(*context)),
        ]
