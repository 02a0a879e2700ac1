"""Check book: everything that is stored is added up again, and whatever contradicts itself is listed."""

from collections.abc import Iterator
from typing import NamedTuple

from bondoffice.core.common import wording
from bondoffice.core.common.field_checks import require_reason
from bondoffice.core.common.money import from_kopecks, total
from bondoffice.core.common.problems import InputError
from bondoffice.core.ledger.orders import dispute_over
from bondoffice.core.life.bond_moves import issue_size
from bondoffice.core.life.event_conflicts import require_consistent
from bondoffice.core.life.issue import Issue
from bondoffice.i18n import N_, _
from bondoffice.progress import tracked
from bondoffice.reports.common.model import Column, Report, Tag
from bondoffice.reports.issues.terms import value_text
from bondoffice.reports.payments.register import REGISTER_TITLES
from bondoffice.services.book.desk import Desk, changes_book, reads_book
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.tax_differences import differences
from bondoffice.store.ledger import audit, derived


class Checked(NamedTuple):
    """A `doubt` is for the user to look into. Any other fault means that the file was altered or damaged."""

    issue: str
    what: str
    faults: list[str]
    doubt: bool = False
    doubt_id: int | None = None  # of one left by an upgrade, which the user can close
    figures: str = ""


def _bond_faults(issue: Issue) -> Iterator[str]:
    try:
        require_consistent(issue)
    except InputError as error:
        yield str(error)
        return
    for day in (*(move.day for move in issue.moves), issue.schedule.maturity):
        if sum(balance := issue.balance(day)) != issue_size(issue.terms.quantity, issue.moves) or min(balance) < 0:
            yield f"{wording.day(day)}: {' + '.join(map(wording.count, balance))}"


def _register_faults(sums: audit.RegisterSums) -> Iterator[str]:
    message = _("{what}: expected {expected}, found {found}, a difference of {gap}.")
    for what, expected, found in ((_("Register"), sums.gross, sums.lines_gross), (_("Tax"), sums.tax, sums.lines_tax)):
        if expected != found:
            figures = {"expected": expected, "found": found, "gap": found - expected}
            yield message.format(
                what=what, **{key: wording.money(from_kopecks(value)) for key, value in figures.items()}
            )
    if not sums.complete:
        yield _("Some of its lines are missing.")


def _of_obligation(desk: Desk, obligation_id: int) -> Iterator[Checked]:
    issue, payment = ledger.payment_of(desk, obligation_id)
    name, found = issue.terms.short_name, ledger.ledger_by_id(desk, obligation_id)
    faults = []
    if not derived.is_right(desk.book, issue, ledger.all_obligations(desk)[obligation_id]):
        faults.append(_("The totals on record differ from the orders and lines behind them."))
    if any(order.parts and total(part.amount for part in order.parts) != order.amount for order in found.facts.orders):
        faults.append(_("An order differs from the sums that it pays."))
    summary = ledger.summary_of(desk, issue, payment.key)
    written_off = summary.written_off
    sums = {"paid": wording.roubles(summary.paid + written_off), "left": wording.roubles(summary.unpaid)}
    figures = _("Paid {paid}, left {left}", **sums)
    if written_off:
        figures += ", " + _("written off {amount}", amount=wording.roubles(written_off))
    yield Checked(name, f"{_('Payment orders')}: {payment.title}", faults, figures=figures)
    for order in found.facts.orders:
        if dispute := dispute_over(order, found.facts.statements):
            yield Checked(name, f"{payment.title}: {order.payee.name}", [dispute], doubt=True)


def _tax_faults(desk: Desk) -> Iterator[str]:
    kept = {(item.holder_id, item.year): item.amount for item in differences(desk)}
    lots = ledger.tax_lots(desk).of_payments(ledger.all_obligations(desk))
    if kept != {key: year.difference for key, year in desk.taxpayers.years(lots).items() if year.difference}:
        yield _("The differences on record do not follow from the payments behind them.")


def upgrade_doubts(desk: Desk) -> list[Checked]:
    found = []
    for doubt in audit.upgrade_doubts(desk.book):
        issue, payment = ledger.payment_of(desk, doubt.obligation_id)
        text = _(doubt.message, **{name: value_text(value) for name, value in doubt.values.items()})
        found.append(Checked(issue.terms.short_name, payment.title, [text], True, doubt.id))
    return found


@changes_book
def close_doubt(desk: Desk, doubt_id: int | None, reason: str) -> None:
    doubt = next((item for item in upgrade_doubts(desk) if item.doubt_id == doubt_id), None)
    if doubt is None or doubt_id is None:
        raise InputError(_("Choose a line that the upgrade left in doubt."))
    require_reason(reason)
    with desk.action(
        N_("Closed a doubt left by the upgrade: {doubt} ({reason})"), doubt=doubt.faults[0], reason=reason
    ):
        desk.book.reverse("upgrade_doubts", [doubt_id], reason)


@reads_book
def checks(desk: Desk) -> list[Checked]:
    """Faults come first."""
    book, issues = desk.book, desk.issues()
    altered = [_("List {number} was altered.", number=number) for number in audit.altered_sets(book)]
    found = [Checked("", _("The book's file"), audit.file_faults(book)), Checked("", _("Holder lists"), altered)]
    differs = [] if derived.rest_is_right(book) else [_("The postings differ from the statements' lines.")]
    found.append(Checked("", _("Journal"), differs))
    found.append(Checked("", _("Tax due and withheld"), list(_tax_faults(desk))))
    sums = audit.register_sums(book)
    for issue in tracked(issues, len(issues), 10):
        name, ids = issue.terms.short_name, ledger.obligation_ids(desk, issue.id)
        found.append(Checked(name, _("Bonds over time"), list(_bond_faults(issue))))
        for register in ledger.registers_of(desk, issue.id):
            what = f"{_(REGISTER_TITLES[register.kind])}: {register.payment.title}"
            what += _(" (cancelled)") if register.cancelled else ""
            figures = _(
                "Gross {gross}, tax {tax}", gross=wording.roubles(register.gross), tax=wording.roubles(register.tax)
            )
            found.append(Checked(name, what, list(_register_faults(sums[register.id])), figures=figures))
        for payment in ledger.payments_of(desk, issue):
            if payment.key in ids:
                found += _of_obligation(desk, ids[payment.key])
    return sorted(found + upgrade_doubts(desk), key=lambda item: (not item.faults, item.doubt))


def _tag(item: Checked) -> Tag:
    if not item.faults:
        return Tag(_("Adds up"), "good")
    return Tag(_("In doubt"), "warn") if item.doubt else Tag(_("Mismatch"), "bad")


def check_book(desk: Desk) -> Report:
    found = checks(desk)
    verdict = _("Everything adds up.")
    if found[0].faults and found[0].doubt:
        verdict = _("The sums add up, but some records contradict each other. Check them with the bank.")
    elif found[0].faults:
        verdict = _("Something does not add up. Restore a backup, and check that.")
    columns = (Column(_("Issue")), Column(_("What was checked")), Column(_("Result"), "id"), Column(_("Details")))
    rows = [(item.issue, item.what, _tag(item), " ".join(item.faults) or item.figures) for item in found]
    return Report(_("Book check"), columns, rows, [(_("Result"), verdict)], keys=found, subject=desk.book.path.stem)
