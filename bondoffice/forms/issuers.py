"""The fields of an issuer's record."""

from bondoffice.forms.fields import Field, Section, rows
from bondoffice.forms.settings import bank_fields
from bondoffice.i18n import N_

ISSUER = (
    Section(
        N_("Issuer"),
        (
            Field("name", N_("Name"), "text", 6),
            Field("inn", N_("INN"), "text", 2),
            Field("kpp", N_("KPP"), "text", 2),
            Field("ogrn", N_("OGRN"), "text", 2),
            Field("address", N_("Address"), "text", 6),
            Field("page", N_("Disclosure page"), "text", 6),
        ),
    ),
    Section(
        N_("Our contract with it"),
        (
            Field("contract_number", N_("Contract's number"), "text"),
            Field("contract_date", N_("Contract's date"), "date"),
            Field("signer_post", N_("Its signatory's post"), "text"),
            Field("signer_name", N_("Its signatory's full name"), "text"),
        ),
    ),
    Section(N_("Bank accounts"), (rows("accounts", "", N_("Add an account"), *bank_fields()),)),
)
