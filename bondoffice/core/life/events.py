"""Things that happen to an issue. They are recorded beside its terms, and reversed but never erased."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import ClassVar, Literal, NamedTuple, TypeVar

from bondoffice.core.common.money import HUNDRED, ZERO
from bondoffice.core.life.keys import ListLine, PaymentKey
from bondoffice.core.parties.holders import Holder, TaxStatus
from bondoffice.core.terms.coupon_rules import CouponRule
from bondoffice.core.terms.provisions import FactKind, Rounding
from bondoffice.i18n import N_

EVENTS: dict[str, type["Event"]] = {}
Outcome = Literal["accepted", "refused", "withdrawn"]


@dataclass(frozen=True)
class Event:
    """`KIND` is the name it is stored under, so it never changes."""

    KIND: ClassVar[str]
    TITLE: ClassVar[str]

    day: date

    def __init_subclass__(cls, kind: str = "", title: str = "") -> None:
        if kind:
            cls.KIND, cls.TITLE = kind, title
            EVENTS[kind] = cls


class Recorded(NamedTuple):
    id: int
    event: Event
    user: str = ""
    at: str = ""
    reversed: str = ""  # the reason


E = TypeVar("E", bound=Event)
Log = tuple[Recorded, ...]


def standing(log: Iterable[Recorded], kind: type[E]) -> dict[int, E]:
    """The events of one kind that are not reversed, by id, in the order recorded."""
    return {item.id: item.event for item in log if isinstance(item.event, kind) and not item.reversed}


class Order(NamedTuple):
    """A bid or an order at placement. `fill` is the issuer's decision, if it has made one."""

    name: str
    quantity: int
    rate: Decimal | None = None
    at: datetime | None = None
    inn: str = ""
    qualified: bool | None = None
    price: Decimal | None = None
    preliminary: bool = False
    reserved: bool = True
    at_issuers_expense: bool = False
    unfriendly: bool = False
    fill: int | None = None


class Tender(NamedTuple):
    """Bonds that a holder offers, demands to have redeemed, or claims on. With no day, it came on its event's."""

    name: str
    quantity: int
    day: date | None = None
    inn: str = ""
    kpp: str = ""
    account: str = ""
    bic: str = ""
    bank: str = ""
    corr_account: str = ""
    tax_status: TaxStatus = ""
    tax_rate: Decimal | None = None
    type_c: bool = False
    cost: Decimal | None = None
    broker_withholds: bool = False

    @property
    def holder(self) -> Holder:
        return Holder(**{name: value for name, value in self._asdict().items() if name != "day"})


@dataclass(frozen=True)
class Position(Event, kind="position", title=N_("Our position")):
    """A depository's bonds from a day on."""

    bonds: int


@dataclass(frozen=True)
class Allotment(Event):
    orders: tuple[Order, ...]


@dataclass(frozen=True)
class Auction(Allotment, kind="auction", title=N_("Rate auction")):
    rate: Decimal


@dataclass(frozen=True)
class OrderBook(Allotment, kind="order-book", title=N_("Order book")):
    pass


@dataclass(frozen=True)
class LaterOrders(Allotment, kind="later-orders", title=N_("Later orders")):
    pass


@dataclass(frozen=True)
class PlacementResults(Event, kind="placement-results", title=N_("Placement results")):
    fee: Decimal | None = None  # per cent of the face placed


@dataclass(frozen=True)
class Fact(Event, kind="fact", title=N_("Reportable fact")):
    """`day` is the one that its deadlines run from. `was` is the start of placement as announced before."""

    occasion: FactKind
    text: str = ""
    was: date | None = None


@dataclass(frozen=True)
class Reminder(Event, kind="reminder", title=N_("Reminder")):
    """The user's own deadline, on `day`."""

    text: str
    short_taxed: tuple[int, ...] = ()  # holders' ids; it is done once their tax for the year is made up
    over_taxed: tuple[int, ...] = ()  # or refunded


@dataclass(frozen=True)
class Voided(Event, kind="voided", title=N_("Issue declared failed or void")):
    """`tenders` are those to be repaid, each with the day on which their bonds were placed."""

    pay_on: date
    reason: str
    tenders: tuple[Tender, ...]
    outcome: Literal["failed", "void"] = "failed"


@dataclass(frozen=True)
class RatesSet(Event, kind="rates-set", title=N_("Setting rates")):
    rule: CouponRule


@dataclass(frozen=True)
class DisclosedRate(Event, kind="disclosed-rate", title=N_("Disclosed rate of a coupon")):
    coupon: int
    rate: Decimal


@dataclass(frozen=True)
class PeriodSums(Event, kind="period-sums", title=N_("Sums for one period")):
    """Per bond, as a calculation agent gives them: a pass-through's coupon and repayment, or additional income."""

    coupon: int
    amount: Decimal | None = None
    repayment: Decimal | None = None
    extra: Decimal | None = None


@dataclass(frozen=True)
class RateByHand(Event, kind="exchange-rate", title=N_("Exchange rate for one payment")):
    payment: PaymentKey
    rate: Decimal
    reason: str
    currency: str = ""  # the issue's, when it was recorded


@dataclass(frozen=True)
class PartRepayment(Event, kind="part-repayment", title=N_("Part repayment")):
    coupon: int
    percent: Decimal


@dataclass(frozen=True)
class Call(Event, kind="call", title=N_("Call by the issuer")):
    on: date


@dataclass(frozen=True)
class Buyback(Event, kind="buyback", title=N_("Buyback by agreement")):
    opens: date
    closes: date
    purchase: date
    limit: int
    price: Decimal = HUNDRED
    accrued: bool = True
    rounding: Rounding = "down"


@dataclass(frozen=True)
class Tenders(Event, kind="tenders", title=N_("Tenders")):
    offer: PaymentKey
    tenders: tuple[Tender, ...]
    holdings_checked: bool = False


@dataclass(frozen=True)
class OfferResult(Event, kind="offer-result", title=N_("Result of a put or buyback")):
    """The bonds bought in all, which may be none, with no list of sellers."""

    offer: PaymentKey
    bonds: int


@dataclass(frozen=True)
class TenderCut(Event, kind="tender-cut", title=N_("Tender cut or withdrawn")):
    """`subject` is the tender's `id.line`, and `bonds` are those that its holder still sells."""

    subject: str
    bonds: int
    reason: str = ""

    @property
    def about(self) -> ListLine:
        return ListLine.stored_as(self.subject)


@dataclass(frozen=True)
class OwnDeal(Event):
    bonds: int


@dataclass(frozen=True)
class Tranche(OwnDeal, kind="tranche", title=N_("Bonds placed")):
    """A day's placement at any price, with no list of buyers."""

    price: Decimal = HUNDRED


@dataclass(frozen=True)
class OwnPurchase(OwnDeal, kind="own-purchase", title=N_("Purchase of own bonds")):
    price: Decimal = HUNDRED


@dataclass(frozen=True)
class Resale(OwnDeal, kind="resale", title=N_("Resale of own bonds")):
    price: Decimal = HUNDRED


@dataclass(frozen=True)
class Cancellation(OwnDeal, kind="cancellation", title=N_("Cancellation of own bonds")):
    pass


@dataclass(frozen=True)
class DemandRight(Event, kind="demand-right", title=N_("Right to demand redemption")):
    cause: str
    material: bool = False
    breach: str = ""  # the covenant test that gave rise to it


@dataclass(frozen=True)
class RightDisclosed(Event, kind="right-disclosed", title=N_("Disclosure of the right")):
    right: int


@dataclass(frozen=True)
class Waiver(Event, kind="waiver", title=N_("Waiver of the right")):
    right: int
    reason: str


@dataclass(frozen=True)
class Demands(Event, kind="demands", title=N_("Demands for redemption")):
    right: int
    tenders: tuple[Tender, ...]
    holdings_checked: bool = False


@dataclass(frozen=True)
class Decision(Event, kind="decision", title=N_("Decision on a demand or claim")):
    """`subject` is an event's id, for all its lines, or `id.line` for one."""

    subject: str
    outcome: Outcome
    reason: str = ""

    @property
    def about(self) -> ListLine:
        return ListLine.stored_as(self.subject)


@dataclass(frozen=True)
class DemandsPaid(Event, kind="demands-paid", title=N_("Earlier day for demands")):
    payment: PaymentKey


@dataclass(frozen=True)
class CovenantFact(Event):
    pass


@dataclass(frozen=True)
class Accounts(CovenantFact, kind="accounts", title=N_("Accounts published")):
    """Balance lines 1300, 1410, 1510 and 1250, in any one unit."""

    period_end: date
    equity: Decimal = ZERO
    long_debt: Decimal = ZERO
    short_debt: Decimal = ZERO
    cash: Decimal = ZERO


class Share(NamedTuple):
    name: str
    percent: Decimal


@dataclass(frozen=True)
class Ownership(CovenantFact, kind="ownership", title=N_("Owners' shares")):
    shares: tuple[Share, ...]


@dataclass(frozen=True)
class OtherDebt(CovenantFact, kind="other-debt", title=N_("Other overdue debt")):
    """`day` is when it fell due."""

    what: str
    paid: date | None = None
    refused: date | None = None


@dataclass(frozen=True)
class OtherDebtPaid(CovenantFact, kind="other-debt-paid", title=N_("Other debt settled")):
    debt: int


@dataclass(frozen=True)
class Missed(Event, kind="missed", title=N_("Missed payment")):
    """The issuer did not pay in time. `rate` is for art. 395 before it used the key rate."""

    payment: PaymentKey
    reason: str
    refused: bool = False
    rate: Decimal | None = None


@dataclass(frozen=True)
class LatePayment(Event, kind="late-payment", title=N_("Late money received")):
    """With no amount, all that was still owed; with no `disclosed`, it was disclosed the same day."""

    payment: PaymentKey
    amount: Decimal | None = None
    disclosed: date | None = None


@dataclass(frozen=True)
class Claims(Event, kind="claims", title=N_("Claims on the guarantor")):
    payment: PaymentKey
    tenders: tuple[Tender, ...]
    holdings_checked: bool = False


def decisions(log: Log) -> dict[ListLine, Decision]:
    return {event.about: event for event in standing(log, Decision).values()}


def decision_on(made: dict[ListLine, Decision], line: ListLine) -> Decision | None:
    """A decision on the line itself outweighs one on its whole list."""
    return made.get(line) or made.get(ListLine(line.event_id))
