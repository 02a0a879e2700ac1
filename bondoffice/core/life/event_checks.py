"""Which rule each kind of event must satisfy to be recorded."""

from collections.abc import Callable
from typing import Any

from bondoffice.core.common.field_checks import Problems
from bondoffice.core.common.problems import Problem
from bondoffice.core.life import breach_rules, fact_rules, operation_rules
from bondoffice.core.life import events as ev
from bondoffice.core.life.issue import Issue
from bondoffice.i18n import _

_RULES: dict[type[ev.Event], Callable[[Any, Issue], Problems]] = {
    ev.Position: operation_rules.check_position,
    ev.Allotment: operation_rules.check_allotment,
    ev.PlacementResults: operation_rules.check_results,
    ev.Fact: fact_rules.check_fact,
    ev.Voided: fact_rules.check_voided,
    ev.RatesSet: operation_rules.check_rates,
    ev.DisclosedRate: operation_rules.check_disclosed_rate,
    ev.PeriodSums: operation_rules.check_period_sums,
    ev.RateByHand: operation_rules.check_rate_by_hand,
    ev.PartRepayment: operation_rules.check_part_repayment,
    ev.Call: operation_rules.check_call,
    ev.Buyback: operation_rules.check_buyback,
    ev.Tenders: operation_rules.check_tenders,
    ev.OfferResult: operation_rules.check_offer_result,
    ev.TenderCut: operation_rules.check_tender_cut,
    ev.OwnDeal: operation_rules.check_own_deal,
    ev.DemandRight: operation_rules.check_right,
    ev.RightDisclosed: operation_rules.check_about_right,
    ev.Waiver: operation_rules.check_about_right,
    ev.Demands: operation_rules.check_demands,
    ev.Decision: operation_rules.check_decision,
    ev.DemandsPaid: operation_rules.check_demands_paid,
    ev.Accounts: breach_rules.check_accounts,
    ev.Ownership: breach_rules.check_ownership,
    ev.OtherDebt: breach_rules.check_other_debt,
    ev.OtherDebtPaid: breach_rules.check_other_debt_paid,
    ev.Missed: breach_rules.check_missed,
    ev.LatePayment: breach_rules.check_late_payment,
    ev.Claims: breach_rules.check_claims,
}


def check_event(event: ev.Event, issue: Issue) -> Problems:
    """`issue` is as it stands before the event."""
    if issue.schedule.is_void and isinstance(
        event, ev.Allotment | ev.Tranche | ev.Call | ev.OwnPurchase | ev.Resale | ev.Tenders | ev.OfferResult
    ):
        yield Problem(_("The issue has been declared failed or void. Reverse that first."))
        return
    for kind, rule in _RULES.items():
        if isinstance(event, kind):
            yield from rule(event, issue)
