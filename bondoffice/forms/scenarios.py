"""A scenario of rates."""

from bondoffice.core.market.series import KEY_RATE, KINDS
from bondoffice.forms.fields import Field, rows
from bondoffice.i18n import N_

_RATES = {name: kind.title for name, kind in KINDS.items() if kind.in_per_cent}

SCENARIO = (
    Field("name", N_("Name"), "text"),
    Field("index", N_("Base rate"), "choice", default=KEY_RATE, choices=_RATES),
    Field("shift", N_("Shift, in points"), hint=N_("such as 2 or -1.5")),
    Field("since", N_("Shifted from"), "date"),
    rows(
        "path",
        N_("A rate from each date"),
        N_("Add a rate"),
        Field("day", N_("From"), "date"),
        Field("rate", N_("Rate, %")),
        as_table=True,
    ),
    Field("unset_rate", N_("Rate of unset coupons, %"), hint=N_("the last that was set")),
)
