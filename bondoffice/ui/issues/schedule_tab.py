"""An issue's schedule, with how the chosen coupon was made."""

from bondoffice.core.common import wording
from bondoffice.core.life.events import Event, OfferResult, Tenders
from bondoffice.core.life.keys import PaymentKey
from bondoffice.core.life.offers import settle_offer
from bondoffice.core.life.payments import explain_payment
from bondoffice.core.schedule.steps import Step
from bondoffice.i18n import _
from bondoffice.reports.common.model import Tag
from bondoffice.reports.common.states import standing_tag
from bondoffice.reports.issues.issues import lateness_tag, schedule_report
from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger.ledger import standing_of
from bondoffice.ui.page import Navigator, Page
from bondoffice.ui.widgets.basics import button, row
from bondoffice.ui.widgets.explanation import WorkingPanel
from bondoffice.ui.widgets.table import ReportTable


class ScheduleTab(Page):
    def __init__(self, desk: Desk, navigator: Navigator, issue_id: int) -> None:
        super().__init__(desk, navigator)
        self._issue_id = issue_id
        self._button = button(_("Open the payment"), lambda: self._open(self.table.current_key()))
        self._result = button(_("Enter the result…"), lambda: self._open(self.table.current_key(), OfferResult))
        self.table = ReportTable(self._result, self._button)
        self._result.hide()
        self.working = WorkingPanel()
        self.working.setMinimumWidth(280)
        self.table.chosen.connect(self._explain)
        self.table.opened.connect(self._open)
        self.setLayout(row((self.table, 3), (self.working, 1), spacing=12))

    def refresh(self) -> None:
        issue = self.desk.issue(self._issue_id)
        done = {key: Tag(_("No tenders")) for key in issue.offers if key not in issue.settlements}
        for payment in issue.payments:
            standing = standing_of(self.desk, issue, payment)
            if payment.key in issue.missed and (late := lateness_tag([issue.missed[payment.key]], self.desk.today)):
                done[payment.key] = late
            elif payment.status == "final" and standing.state not in ("to-approve", "unconfirmed"):
                done[payment.key] = standing_tag(standing)
        self.table.set_report(schedule_report(issue, done=done))
        if self.table.current_key() is None:
            listed = [payment for payment in issue.payments if payment.kind != "guarantee"]  # those have no row
            coming = (payment for payment in listed if payment.payment_date >= self.desk.today)
            self.table.select(next(coming, listed[0]).key, centre=True)

    def _explain(self, key: PaymentKey) -> None:
        issue = self.desk.issue(self._issue_id)
        offer = issue.offers.get(key)
        steps = explain_payment(
            issue.schedule, settle_offer(issue.schedule, offer).payment if offer else issue.payment(key)
        )
        if offer:
            steps.insert(0, Step(_("Window"), (wording.span(offer.opens, offer.closes),)))
        self._button.setText(_("Enter tenders…") if self._wants_tenders(key) else _("Open the payment"))
        self._result.setVisible(self._wants_tenders(key))
        self.working.show_steps(steps, issue.terms.name)

    def _wants_tenders(self, key: PaymentKey) -> bool:
        issue = self.desk.issue(self._issue_id)
        return key in issue.offers and key not in issue.settlements

    def _open(self, key: PaymentKey | None, kind: type[Event] = Tenders) -> None:
        if key and self._wants_tenders(key):
            from bondoffice.ui.operations.dialog import record_operation

            record_operation(self, self.desk, self._issue_id, kind, offer=key)
        elif key:
            self.navigator.open_payment(self._issue_id, key)
