"""How much of a line is taxed: its income, a sale's whole sum less the cost, or nothing."""

from collections.abc import Iterable

from bondoffice.core.common import wording
from bondoffice.core.common.money import ZERO
from bondoffice.core.common.problems import Problem
from bondoffice.core.life.issue import Issue
from bondoffice.core.life.payments import Payment
from bondoffice.core.parties.holders import Holder
from bondoffice.core.tax.withholding import PEOPLE, Line
from bondoffice.i18n import _

ON_PURCHASE, ON_REDEMPTION = "withhold_on_purchase", "withhold_on_redemption"  # the terms, and their problems' keys


def _may_be_ours(holder: Holder) -> bool:
    """A person whose broker does not withhold. With no status, only a company's ИНН rules that out."""
    may_be_person = holder.tax_status in PEOPLE or not (holder.tax_status or len(holder.inn) == 10)
    return may_be_person and not (holder.broker_withholds or holder.own or holder.is_unidentified)


def with_base(line: Line, payment: Payment, on_sale: bool) -> Line:
    if on_sale and _may_be_ours(line.holder):
        return line.as_sale(line.holder.cost or ZERO)
    return line.as_untaxed() if payment.is_purchase or line.holder.is_unidentified else line


def unanswered(issue: Issue, payment: Payment, lines: Iterable[Line]) -> list[Problem]:
    if issue.withholds_on_sale(payment):
        return []
    names = [line.holder.name for line in lines if line.principal > 0 and _may_be_ours(line.holder)]
    if payment.is_purchase:
        message = _(
            "{names}: tax on a person's sale is withheld by the buyer, its agent or the seller's broker. Say in the "
            "issue's terms whether that is our duty ({key})."
        )
    else:
        message = _(
            "{names}: the face repaid to a person seems to be taxed as a sale, less its documented cost (Tax Code "
            "art. 214.1). Say in the issue's terms whether we withhold on it ({key})."
        )
    key = ON_PURCHASE if payment.is_purchase else ON_REDEMPTION
    return [Problem(message.format(names=wording.first_few(names), key=key), key)] if names else []
