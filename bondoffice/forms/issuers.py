"""The fields of an issuer's record."""

from bondoffice.forms.fields import Field, rows
from bondoffice.forms.settings import bank_fields
from bondoffice.i18n import N_

ISSUER = (
    Field("name", N_("Name"), "text", 6),
    Field("inn", N_("INN"), "text", 2),
    Field("kpp", N_("KPP"), "text", 2),
    Field("ogrn", N_("OGRN"), "text", 2),
    Field("address", N_("Address"), "text", 6),
    Field("page", N_("Disclosure page"), "text", 6),
    Field("contract_number", N_("Our contract's number"), "text"),
    Field("contract_date", N_("Our contract's date"), "date"),
    Field("signer_post", N_("Its signatory's post"), "text"),
    Field("signer_name", N_("Its signatory's full name"), "text"),
    rows("accounts", N_("Bank accounts"), N_("Add an account"), *bank_fields()),
)
