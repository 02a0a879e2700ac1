"""Bids and orders at placement, and holders' tenders, demands and claims."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from bondoffice.core.common.field_checks import MAX_RATE, between
from bondoffice.core.common.problems import Problem
from bondoffice.core.life.events import Order, Tender
from bondoffice.i18n import N_, _
from bondoffice.readers.lists.kinds.holders import AIDS, BONDS, HOLDERS, NAME, complete
from bondoffice.readers.lists.model import Finding, ListField, ListKind
from bondoffice.readers.lists.table.issue_marks import ISSUE
from bondoffice.readers.lists.values.moments import DATE, MOMENT
from bondoffice.readers.lists.values.numbers import QUANTITY, RATE
from bondoffice.readers.lists.words.headings import wordings
from bondoffice.readers.lists.words.texts import YES_NO
from bondoffice.readers.tables import Cell

_OF_HOLDERS = {field.key: field for field in HOLDERS.fields}
_NOTHING_TO_AN_ORDER = wordings("счет*|р с|к с|корсчет|бик|банк*|кпп|депо|код|account|bic|bank*|code|паспорт*")
_OF_HOLDER_LISTS = wordings("акционер*|дивиденд*|список владельцев|реестр владельцев")
_FILLED = "удовлетвор* исполн* fill filled allotted"


def _fill(cell: Cell, answer: str) -> Any:
    """Zero declines an order, so here it needs no remark."""
    value = QUANTITY.parse(cell, answer)
    return 0 if isinstance(value, Finding) and value.value == 0 else value


_BIDDER = replace(
    NAME,
    title=N_("Participant"),
    headers=("участник*", "=покупатель", "=приобретатель", "bidder", "participant", "=buyer", *NAME.headers),
    unless=f"{NAME.unless.replace('выпуск* ', '')} инн код inn code",
)
_ASKED = replace(BONDS, unless=f"{BONDS.unless} {_FILLED}")
_TIME = ListField(
    "at",
    N_("Time"),
    MOMENT,
    ("время", "time", "=подана", "=submitted", "timestamp", "~дата", "~date"),
    parts=("дата|дата подачи|дата заявки|date", "время|время подачи|время заявки|time"),
)
_WHO = (_OF_HOLDERS["inn"], _OF_HOLDERS["qualified"])
_BID = (_BIDDER, _ASKED, ListField("rate", N_("Rate"), RATE, ("ставк*", "rate", "~купон"), required=True), _TIME, *_WHO)
_ORDER = (
    _BIDDER,
    _ASKED,
    _TIME,
    ListField("fill", N_("To fill"), replace(QUANTITY, parse=_fill), tuple(_FILLED.split())),
    ListField("preliminary", N_("Preliminary contract"), YES_NO, ("предварит*", "preliminary"), default=False),
    ListField("price", N_("Price, % of face"), RATE, ("цена", "price")),
    ListField("reserved", N_("Money reserved"), YES_NO, ("зарезерв*", "резерв*", "reserved"), default=True),
    ListField("at_issuers_expense", N_("At the issuer's expense"), YES_NO, ("за счет эмитента",), default=False),
    ListField("unfriendly", N_("Tied to an unfriendly state"), YES_NO, ("недружеств*", "unfriendly"), default=False),
    *_WHO,
)


def _check_orders(orders: Sequence[Order], rows: Sequence[int]) -> Iterator[Problem]:
    def precision(order: Order) -> int:
        return 0 if order.at is None else 1 if order.at.date() == date.min else 2

    fullest = max(map(precision, orders), default=0)
    for order, row in zip(orders, rows, strict=True):
        yield from (replace(problem, row=row) for problem in between(order.rate, 0, MAX_RATE, "rate"))
        if precision(order) != fullest:
            yield Problem(_("Time decides the turn. Write it as fully as in the other rows."), "at", row=row)
        if (order.fill or 0) > order.quantity:
            yield Problem(_("That is more than the order asks for. Reduce it."), "fill", row=row)


def _orders(key: str, title: str, fields: tuple[ListField, ...]) -> ListKind[Order]:
    names = [field.key for field in fields]

    def build(*values: Any) -> Order:
        return Order(**dict(zip(names, values, strict=True)))

    return ListKind(
        key,
        title,
        fields,
        build,
        _check_orders,
        aids=(ISSUE,),
        harmless=_NOTHING_TO_AN_ORDER,
        strangers=_OF_HOLDER_LISTS,
    )


def _check_tenders(tenders: Sequence[Tender], rows: Sequence[int]) -> Iterator[Problem]:
    assert HOLDERS.check is not None
    yield from HOLDERS.check([tender.holder for tender in tenders], rows)


BIDS = _orders("bids", N_("Bids"), _BID)
ORDERS = _orders("orders", N_("Orders"), _ORDER)

_RECEIVED = ListField(
    "day",
    N_("Received"),
    DATE,
    ("=дата", "дата получения", "дата заявки", "дата подачи", "дата требования", "=date", "received"),
)
_TENDERED = replace(
    BONDS, headers=(*BONDS.headers, *wordings("=предъявлен* к выкупу|=предъявлен*|=заявлен*|=к выкупу|=tendered"))
)
_BROKER = ListField(
    "broker_withholds",
    N_("The broker withholds"),
    YES_NO,
    wordings("удерж* брокер*|брокер* налогов* агент*|broker withholds"),
    default=False,
)
_OF_TENDERS = _OF_HOLDERS | {field.key: field for field in (_TENDERED, _RECEIVED, _BROKER)}
TENDERS = ListKind(
    "tenders",
    N_("Tenders"),
    tuple(_OF_TENDERS[name] for name in Tender._fields),
    Tender,
    _check_tenders,
    aids=AIDS,
    harmless=wordings("депо|паспорт*|документ* личност*|дата рожд*|гражданств*|=время|=time|квалифицированный"),
    complete=complete,
    strangers=_OF_HOLDER_LISTS,
)


_BOUGHT = ListField(
    "day", N_("Bought on"), DATE, ("=дата", "дата покупки", "дата приобретения", "дата размещения", "=date")
)
BUYERS = replace(
    TENDERS,
    key="buyers",
    title=N_("Buyers"),
    fields=tuple(_BOUGHT if field is _RECEIVED else field for field in TENDERS.fields[: Tender._fields.index("cost")]),
    strangers=(),
)
