"""What the user can enter about a holder."""

from bondoffice.core.parties.particulars import DOCUMENT_KINDS
from bondoffice.forms.fields import Field, rows
from bondoffice.i18n import N_

PARTICULARS = (
    Field("surname", N_("Surname"), "text", 2),
    Field("first_name", N_("First name"), "text", 2),
    Field("patronymic", N_("Patronymic"), "text", 2),
    Field("birth_date", N_("Date of birth"), "text", hint=N_("dd.mm.yyyy")),
    Field("citizenship", N_("Citizenship"), "text"),
    Field("document_kind", N_("Identity document"), "choice", choices=DOCUMENT_KINDS),
    Field("document", N_("Series and number"), "text"),
    Field("inn", N_("INN"), "text"),
)
COMPANYS_PARTICULARS = (Field("citizenship", N_("Country"), "text"),)
OPENINGS = rows(
    "openings",
    "",
    N_("Add an opening figure"),
    Field("year", N_("Year"), span=1),
    Field("income", N_("Income, ₽"), span=3),
    Field("tax", N_("Tax, ₽"), span=2),
)
