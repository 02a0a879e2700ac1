"""Reading the ledger: an obligation's registers, its accounts, and how it stands."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from datetime import date
from functools import partial

from bondoffice.core.common import wording
from bondoffice.core.common.decoding import encode
from bondoffice.core.common.money import ZERO, total
from bondoffice.core.common.problems import InputError
from bondoffice.core.ledger.approval import ApprovedRegister, Inputs, StatusRule, changes_since
from bondoffice.core.ledger.facts import Entitlement, Facts
from bondoffice.core.ledger.standing import OnRecord, Standing, guaranteed, standing
from bondoffice.core.ledger.summary import Summary
from bondoffice.core.ledger.tax_debts import TaxDebts, tax_debts
from bondoffice.core.ledger.withheld import lots_of
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.keys import PaymentKey
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.holders import UNDISCLOSED
from bondoffice.core.parties.own_details import Profile
from bondoffice.core.parties.payees import Payee
from bondoffice.core.tax.lots import TaxOfDay
from bondoffice.core.tax.rates import TaxTable
from bondoffice.core.tax.withholding import PEOPLE
from bondoffice.core.tax.year import TaxYear
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.i18n import _
from bondoffice.progress import collector_paused
from bondoffice.services.book.desk import Desk, reads_book
from bondoffice.services.book.settings import settings
from bondoffice.services.ledger.holder_lists import list_for
from bondoffice.services.ledger.past import (
    has_kept_figures,
    is_archived,
    is_unconfirmed,
    settled_as,
    settled_before,
    unmarked_from,
)
from bondoffice.store.book.sql import to_json
from bondoffice.store.holders import holders
from bondoffice.store.holders.rows import digest_of
from bondoffice.store.issues import obligations
from bondoffice.store.issues.obligations import Obligation
from bondoffice.store.ledger import derived, registers
from bondoffice.store.ledger import tax_lots as stored_lots
from bondoffice.store.ledger.derived import Ledger as Ledger
from bondoffice.store.ledger.tax_lots import TaxLots

_NOTHING, _BLANK = Summary(), OnRecord()


def all_obligations(desk: Desk) -> dict[int, Obligation]:
    return desk.memo("obligations", lambda: {item.id: item for item in obligations.every(desk.book)})


def obligation_ids(desk: Desk, issue_id: int) -> dict[PaymentKey, int]:
    """Of the issue's payments that have any fact recorded."""

    def by_issue() -> dict[int, dict[PaymentKey, int]]:
        found: dict[int, dict[PaymentKey, int]] = defaultdict(dict)
        for item in all_obligations(desk).values():
            found[item.issue_id][item.key] = item.id
        return found

    return desk.memo("obligation-ids", by_issue).get(issue_id, {})


def open_from(desk: Desk, issue: Issue) -> date:
    """Whatever fell due before this day is settled, with nothing in the book that could reopen it."""
    return date.min if issue.log or has_records(desk, issue) else settled_before(desk, issue.id)


def has_records(desk: Desk, issue: Issue) -> bool:
    """Whether any of its payments has a fact in the ledger, or figures kept from when it was settled."""
    return desk.memo(
        "has-records", lambda: bool(obligation_ids(desk, issue.id)) or has_kept_figures(desk, issue.id), issue.id
    )


def registers_of(desk: Desk, issue_id: int) -> list[ApprovedRegister]:
    """The cancelled ones too."""
    if not obligation_ids(desk, issue_id):
        return []
    return desk.memo("registers", lambda: registers.of_issue(desk.book, issue_id), issue_id)


def active_registers(desk: Desk, issue_id: int, key: str = "") -> list[ApprovedRegister]:
    """Those not cancelled, for one payment or for all."""
    return [item for item in registers_of(desk, issue_id) if not item.cancelled and key in ("", item.payment.key)]


def lines_of(desk: Desk, register: ApprovedRegister) -> list[Entitlement]:
    return registers.lines_of(desk.book, register.id)


def scheduled(issue: Issue, key: str) -> Payment | None:
    """None if a change has dropped it. A void issue's empty last coupon only marks where the schedule stops."""
    found = next((payment for payment in issue.payments if payment.key == key), None)
    return None if found and issue.schedule.is_void and not found.bonds else found


def payments_of(desk: Desk, issue: Issue) -> list[Payment]:
    """The schedule's payments, and any with a register or money that a change has since dropped from it."""
    recorded = obligation_ids(desk, issue.id)
    own = [p for p in issue.payments if p.key in recorded] if is_archived(desk, issue.id) else issue.payments
    dropped = {item.payment.key: item.payment for item in registers_of(desk, issue.id)}
    for payment in issue.payments if dropped else ():
        dropped.pop(payment.key, None)
    live = (
        p
        for p in dropped.values()
        if active_registers(desk, issue.id, p.key) or summary_of(desk, issue, p.key).overpaid
    )
    return [*own, *live]


def payment_in(desk: Desk, issue_id: int, key: str) -> tuple[Issue, Payment]:
    if all(issue.id != issue_id for issue in desk.issues()):
        raise InputError(_("This issue is no longer in the book."))
    issue = desk.issue(issue_id)
    return issue, next((item for item in payments_of(desk, issue) if item.key == key), None) or issue.payment(key)


def payment_of(desk: Desk, obligation_id: int) -> tuple[Issue, Payment]:
    obligation = all_obligations(desk)[obligation_id]
    issue = desk.issue(obligation.issue_id)
    frozen = (item.payment for item in reversed(registers_of(desk, issue.id)) if item.obligation_id == obligation_id)
    return issue, scheduled(issue, obligation.key) or next(frozen, None) or issue.payment(obligation.key)


def guarantors_lines(desk: Desk, issue: Issue, key: str) -> list[Entitlement]:
    return registers.of_guarantor(desk.book, issue, key)


@collector_paused()
@reads_book
def _load(desk: Desk, issue: Issue, key: PaymentKey, obligation_id: int) -> Ledger:
    return derived.load(desk.book, issue, Obligation(obligation_id, issue.id, key), registers_of(desk, issue.id))


def ledger_of(desk: Desk, issue: Issue, key: PaymentKey) -> Ledger:
    obligation_id = obligation_ids(desk, issue.id).get(key)
    if obligation_id is None:
        return Ledger(0, Facts(), ())
    kept = desk.latest_ledger
    if obligation_id not in kept:
        loaded = _load(desk, issue, key, obligation_id)
        kept.clear()
        kept[obligation_id] = loaded
    return kept[obligation_id]


def ledger_by_id(desk: Desk, obligation_id: int) -> Ledger:
    obligation = all_obligations(desk)[obligation_id]
    return ledger_of(desk, desk.issue(obligation.issue_id), obligation.key)


@reads_book
def ledger_of_holder(desk: Desk, obligation_id: int, holder_id: int) -> Ledger:
    """Right for that holder's account, and quick on a long register."""
    obligation = all_obligations(desk)[obligation_id]
    found = derived.of_holders(desk.book, desk.issue(obligation.issue_id), obligation, {holder_id})
    return found or ledger_by_id(desk, obligation_id)


def open_ledger(desk: Desk, obligation_id: int) -> Ledger:
    """It has at least everyone who is owed a sum that has no order, is overpaid, or has had a settlement."""
    obligation = all_obligations(desk)[obligation_id]
    load = partial(derived.of_open_accounts, desk.book, desk.issue(obligation.issue_id), obligation, with_ready=True)
    return desk.memo(("open-ledger", obligation_id), load) or ledger_by_id(desk, obligation_id)


def titles_of(desk: Desk, obligation_ids: Iterable[int]) -> dict[int, str]:
    named = {key: payment_of(desk, key) for key in set(obligation_ids)}
    return {key: issue.title_of(payment) for key, (issue, payment) in named.items()}


def summary_of(desk: Desk, issue: Issue, key: PaymentKey) -> Summary:
    obligation_id = obligation_ids(desk, issue.id).get(key)
    if obligation_id is None:
        return _NOTHING

    def load() -> Summary:
        if kept := obligations.summary_of(desk.book, obligation_id):
            return kept
        changed = derived.of_open_accounts(desk.book, issue, all_obligations(desk)[obligation_id])  # by this action
        loaded = changed or ledger_by_id(desk, obligation_id)
        return derived.summary_from(desk.book, loaded, lots_of(loaded.facts))

    return desk.memo(("summary", key), load, issue.id)


def tax_lots(desk: Desk) -> TaxLots:
    desk.derive_now()
    return desk.memo("tax-lots", lambda: TaxLots(desk.book))


def tax_days(desk: Desk) -> dict[int, list[TaxOfDay]]:
    """By obligation."""
    desk.derive_now()
    return desk.memo("tax-days", lambda: stored_lots.days(desk.book))


def tax_years_of(desk: Desk, holder_ids: Collection[int], since: int = 0) -> dict[tuple[int, int], TaxYear]:
    """By holder and year, with everything that is approved."""
    years = desk.taxpayers.years(tax_lots(desk).of_holders(holder_ids, since))
    return {key: year for key, year in years.items() if key[1] >= since}


def one_payee(desk: Desk, terms: Terms) -> Payee | None:
    """Who gets an issuer's one sum."""
    if terms.pays_to == "paying-agent":
        return settings(desk, Profile).counterparty("paying-agent", terms.paying_agent)
    return settings(desk, Profile).counterparty("depository", terms.central_depository)


def current_inputs(desk: Desk, issue: Issue, payment: Payment, taxed_on: date) -> Inputs:
    terms, withheld = issue.terms, issue.withholds(payment)
    rules = settings(desk, TaxTable).rules_on(taxed_on, terms) if withheld else {}
    digest = ""
    if settlement := issue.settlements.get(payment.key):
        digest = digest_of(settlement.holders)
    elif issue.needs_list(payment) and (listed := list_for(desk, issue, payment)):
        digest = listed.digest
    depository = one_payee(desk, terms) if issue.is_one_sum(payment) else None
    rows = tuple(StatusRule(*item) for item in rules.items())
    on_sale = issue.withholds_on_sale(payment) == "yes"
    return Inputs(payment, terms.role, issue.serviced(payment), digest, withheld, rows, depository, on_sale)


def _inputs_now(desk: Desk, issue: Issue, latest: ApprovedRegister) -> Inputs | None:
    payment = scheduled(issue, latest.payment.key)
    if payment is None:
        return None
    now, was = current_inputs(desk, issue, payment, latest.frozen.pay_on), dict(latest.frozen.inputs.rules)
    present = set(summary_of(desk, issue, payment.key).statuses)  # a rule that nobody here bears is no change
    if present.intersection(UNDISCLOSED):
        present.add("undisclosed")
    if present.isdisjoint(("", *PEOPLE)):
        then = latest.frozen.inputs
        now = replace(now, on_sale=then.on_sale)
        if payment.is_purchase:
            return replace(now, withheld=then.withheld, rules=then.rules)
    rules = (
        item if item.status in present else item._replace(rule=was.get(item.status, item.rule)) for item in now.rules
    )
    return replace(now, rules=tuple(rules))


def acceptance_key(desk: Desk, issue: Issue, latest: ApprovedRegister) -> str:
    """The mark that says the user has left the register as approved, given exactly today's inputs."""
    now = _inputs_now(desk, issue, latest)
    if now and now.depository == latest.frozen.inputs.depository:
        now = replace(now, depository=None)  # as in the marks of book format 3
    text = to_json(encode(now))
    if issue.terms.issuer_inn != latest.frozen.terms.issuer_inn:
        text += issue.terms.issuer_inn or "-"
    return f"accepted:{latest.id}:{hashlib.sha256(text.encode()).hexdigest()[:16]}"


def _inn_change(desk: Desk, issue: Issue, latest: ApprovedRegister, unpaid: bool) -> list[str]:
    """The issuer's own bonds are told by its ИНН."""
    old, new = latest.frozen.terms.issuer_inn, issue.terms.issuer_inn
    if old == new:
        return []
    listed = list_for(desk, issue, latest.payment)
    if unpaid or (listed and holders.set_has_inn(desk.book, listed.set_id, (old, new))):
        return [_("Issuer's INN") + f": {old or '—'} → {new or '—'}"]
    return []


def _mismatch(issue: Issue, approved: Sequence[ApprovedRegister]) -> list[str]:
    """Registers of book format 3 could hold more, or less, than the payment."""
    latest = approved[-1]
    whole, due = total(item.gross for item in approved) + guaranteed(issue, latest.payment), latest.frozen.inputs.gross
    late = issue.missed.get(latest.payment.key)
    paid_late = late.from_issuer() if late and not issue.terms.pays_holders else ZERO
    if whole > due or (whole + paid_late < due and latest.kind == "supplement"):
        message = _("the registers come to {whole}, and the payment to {due}")
        return [message.format(whole=wording.roubles(whole), due=wording.roubles(due))]
    return []


def _changes(desk: Desk, issue: Issue, approved: Sequence[ApprovedRegister], summary: Summary) -> list[str]:
    latest, unpaid = approved[-1], bool(summary.unpaid)
    changes = changes_since(
        latest.frozen.inputs, _inputs_now(desk, issue, latest), unpaid=unpaid, unsent=bool(summary.unsent)
    )
    changes += _inn_change(desk, issue, latest, unpaid) + _mismatch(issue, approved)
    return [] if changes and acceptance_key(desk, issue, latest) in desk.marks(issue.id) else changes


def _changes_since_settled(issue: Issue, payment: Payment, settled: Payment) -> list[str]:
    if settled.amount == (None if payment.amount is None else issue.cash(payment)):
        return []
    old, new = (
        Inputs(item, issue.terms.role, bonds)
        for item, bonds in ((settled, settled.bonds), (payment, issue.serviced(payment)))
    )
    return changes_since(old, new, unpaid=False)


def _record_of(desk: Desk, issue: Issue, payment: Payment, summary: Summary) -> OnRecord:
    own = [item for item in registers_of(desk, issue.id) if item.payment.key == payment.key]
    if approved := [item for item in own if not item.cancelled]:
        days = tax_days(desk).get(approved[0].obligation_id, []) if summary.unpaid and approved[1:] else []
        back = total(i.to_refund for i in days) + min(total(i.refunded for i in days), summary.with_bank)
        back = min(back, summary.ready + summary.with_bank or back)  # a lower income may have taken a part of it
        return OnRecord(approved, summary, changes=_changes(desk, issue, approved, summary), tax_going_back=back)
    if settled := settled_as(desk, issue, payment):
        return OnRecord((), summary, settled, _changes_since_settled(issue, payment, settled))
    return OnRecord((), summary, unconfirmed=not own and is_unconfirmed(desk, issue.id, payment.payment_date))


def _blank_from(desk: Desk, issue: Issue) -> date:
    """The book holds nothing about the issue's payments from this day on."""
    return desk.memo(
        "blank-from", lambda: date.max if obligation_ids(desk, issue.id) else unmarked_from(desk, issue.id), issue.id
    )


def standing_of(desk: Desk, issue: Issue, payment: Payment) -> Standing:
    if payment.payment_date >= _blank_from(desk, issue):
        return standing(issue, payment, _BLANK, desk.today)
    return _recorded(desk, issue, payment)


def _recorded(desk: Desk, issue: Issue, payment: Payment) -> Standing:
    summary = summary_of(desk, issue, payment.key)
    return desk.memo(
        ("standing", issue.id, payment.key),
        lambda: standing(issue, payment, _record_of(desk, issue, payment, summary), desk.today),
        issue.id,
    )


def standings_among(desk: Desk, issue: Issue, payments: Iterable[Payment]) -> list[Standing]:
    blank_from, today = _blank_from(desk, issue), desk.today
    return [
        standing(issue, item, _BLANK, today) if item.payment_date >= blank_from else _recorded(desk, issue, item)
        for item in payments
    ]


def standings_of(desk: Desk, issue: Issue) -> list[Standing]:
    return standings_among(desk, issue, payments_of(desk, issue))


def recorded_standings(desk: Desk) -> list[tuple[Issue, Standing]]:
    """Of every payment that has facts in the ledger."""
    found = []
    for issue in desk.issues():
        if ids := obligation_ids(desk, issue.id):
            found += [(issue, standing_of(desk, issue, p)) for p in payments_of(desk, issue) if p.key in ids]
    return found


def tax_owed(desk: Desk) -> TaxDebts:
    def find() -> TaxDebts:
        days = tax_days(desk)
        records = (
            (issue.issuer_id, item.record, days.get(obligation_ids(desk, issue.id)[item.payment.key], []))
            for issue, item in recorded_standings(desk)
        )
        return tax_debts(records, desk.reference.calendar, desk.today)

    return desk.memo("tax-owed", find)
