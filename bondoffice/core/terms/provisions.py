"""The terms that go beyond the schedule: parties, placement, buybacks, demands, covenants, guarantee, disclosure."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal

from bondoffice.core.common.money import HUNDRED, ZERO
from bondoffice.core.market.workdays import DayUnit
from bondoffice.core.parties.own_details import PartyKind
from bondoffice.i18n import N_

Rounding = Literal["down", "largest-remainder"]
CovenantKind = Literal["equity-ratio", "annual-accounts", "interim-accounts", "ownership", "other-debt"]
Channel = Literal["feed", "web", "newspaper", "bulletin", "regulator", "copies"]
# Facts that change no sum, and are recorded only to be reported.
FactKind = Literal[
    "placement-decision",
    "approval",
    "registration",
    "first-terms",
    "start-changed",
    "suspended",
    "resumed",
    "results-report",
    "paying-agent",
    "purchase-agent",
    "guarantee-change",
    "copies",
    "other",
]
Occasion = Literal[
    FactKind,
    "void",
    "any",
    "placement-start",
    "placement-results",
    "rate-set",
    "income-paid",
    "call",
    "buyback",
    "buyback-results",
    "demand-right",
    "demand-ended",
    "missed-payment",
    "default",
    "quarterly-report",
]

ROUNDINGS: dict[Rounding, str] = {
    "down": N_("Round down"),
    "largest-remainder": N_("Largest remainders"),
}
COVENANTS: dict[CovenantKind, str] = {
    "equity-ratio": N_("Equity to net debt, at least %"),
    "annual-accounts": N_("Annual accounts, within days"),
    "interim-accounts": N_("Interim accounts, within days"),
    "ownership": N_("Named owners' share, at least %"),
    "other-debt": N_("Other debt overdue, at most working days"),
}
CHANNELS: dict[Channel, str] = {
    "feed": N_("News feed"),
    "web": N_("Web page"),
    "newspaper": N_("Newspaper"),
    "bulletin": N_("Regulator's bulletin"),
    "regulator": N_("Copy to the regulator"),
    "copies": N_("Copies to the applicant"),
}
FACT_KINDS: dict[FactKind, str] = {
    "placement-decision": N_("Decision to place"),
    "approval": N_("Approval of the issue's documents"),
    "registration": N_("Registration of the issue"),
    "first-terms": N_("First rates, call dates or part repayments"),
    "start-changed": N_("Change of the placement's start"),
    "suspended": N_("Suspension of the placement"),
    "resumed": N_("Resumption of the placement"),
    "results-report": N_("Registration of the report on results"),
    "paying-agent": N_("Appointment or dismissal of a paying agent"),
    "purchase-agent": N_("Appointment or dismissal of a purchase agent"),
    "guarantee-change": N_("Change in the guarantee"),
    "copies": N_("Request for copies"),
    "other": N_("Other material fact"),
}
OCCASIONS: dict[Occasion, str] = {
    "any": N_("Any other event"),
    "placement-start": N_("Start of placement"),
    "placement-results": N_("Placement results"),
    "rate-set": N_("Rates set"),
    "income-paid": N_("Income paid"),
    "call": N_("Call by the issuer"),
    "buyback": N_("Buyback by agreement"),
    "buyback-results": N_("Buyback results"),
    "demand-right": N_("Right to demand redemption"),
    "demand-ended": N_("End of the right to demand"),
    "missed-payment": N_("Missed payment"),
    "default": N_("Default"),
    "quarterly-report": N_("Quarterly report"),
    "void": N_("Issue declared failed or void"),
}
OCCASIONS.update(FACT_KINDS.items())


@dataclass(frozen=True)
class Party:
    """The issuer's `address`, `code` and disclosure `page` open its notices."""

    kind: PartyKind
    name: str
    inn: str = ""
    ogrn: str = ""
    address: str = ""
    code: str = ""
    page: str = ""


@dataclass(frozen=True)
class PlacementTerms:
    """`lead_days` is how long before the start the first rates and part repayments must be fixed."""

    method: Literal["any", "auction", "order-book"] = "any"
    price: Decimal = HUNDRED
    last_day: date | None = None
    working_days: int | None = None
    registered: date | None = None
    registration_notice: date | None = None
    wait_days: int = 14
    within_months: int = 12
    max_fee: Decimal | None = None
    lead_days: int = 1
    lead_unit: DayUnit = "calendar"
    costs: Decimal = ZERO  # in roubles, the arranger's fee included
    through_underwriter: bool = False  # buyers pay the underwriter, who passes the money on
    proceeds_days: int | None = None  # working days for that, from the placement's end
    approximate: bool = False  # the quantity is only expected, and the issuer may sell more


@dataclass(frozen=True)
class BuybackTerms:
    allowed: bool = True
    notice_days: int = 7
    notice_unit: DayUnit = "working"
    notice_before: Literal["window", "purchase"] = "window"
    window_days: int = 5
    accrued: bool = True


@dataclass(frozen=True)
class DemandTerms:
    """All in working days."""

    disclosure_days: int = 1
    silence_days: int = 3
    window_days: int = 15
    payment_days: int = 7
    review_days: int = 3
    refusal_days: int = 2


@dataclass(frozen=True)
class Covenant:
    """`since` is the first reporting date that is tested."""

    kind: CovenantKind
    limit: Decimal
    since: date | None = None
    owners: str = ""


@dataclass(frozen=True)
class Guarantee:
    """There is none without a cap. The days are calendar days."""

    cap: Decimal | None = None
    plus_coupons: bool = False
    claim_days: int = 90
    review_days: int = 14
    payment_days: int = 5


@dataclass(frozen=True)
class Disclosure:
    """The start of placement and a change of it are announced this many days ahead; everything else, after."""

    event: Occasion
    channel: Channel
    days: int
    unit: DayUnit = "calendar"

    keep_months: int | None = None  # how long the text must stay available
