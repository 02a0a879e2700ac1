"""Ready-made covenants and disclosure limits, as real issue documents set them."""

from typing import Any

from bondoffice.i18n import N_

_Rows = list[dict[str, Any]]


def _limits(event: str, unit: str = "calendar", **days: int) -> _Rows:
    return [{"event": event, "channel": channel, "days": count, "unit": unit} for channel, count in days.items()]


COVENANT_PRESETS: dict[str, _Rows] = {
    N_("Five covenants: debts, accounts, owners, equity"): [
        {"kind": "other-debt", "limit": 10},
        {"kind": "annual-accounts", "limit": 120},
        {"kind": "interim-accounts", "limit": 60},
        {"kind": "ownership", "limit": 50},
        {"kind": "equity-ratio", "limit": 10},
    ]
}
DISCLOSURE_PRESETS: dict[str, _Rows] = {
    N_("Web page in 2 working days"): _limits("any", "working", web=2),
    N_("News feed in 1 working day"): _limits("any", "working", feed=1),
    N_("Feed, web page and press, event by event"): [
        *_limits("any", feed=1, newspaper=5, bulletin=30, regulator=5),
        {"event": "any", "channel": "web", "days": 3, "keep_months": 6},
        *_limits("default", feed=5, web=10, newspaper=10, bulletin=10),
        *_limits("buyback", feed=1, web=3, newspaper=7, bulletin=7),
        *_limits("placement-start", feed=5, web=4),
        *_limits("start-changed", feed=1, web=1),
        *_limits("paying-agent", feed=5, web=5),
        *_limits("paying-agent", "working", newspaper=10, bulletin=10),
        *_limits("guarantee-change", feed=5),
        *_limits("copies", copies=7),
        *_limits("quarterly-report", regulator=45),
        {"event": "quarterly-report", "channel": "web", "days": 45, "keep_months": 36},
    ],
}
