"""The fields of the book's settings."""

from dataclasses import replace

from bondoffice.core.parties.banking import purpose_field_names
from bondoffice.core.parties.holders import TAX_STATUSES
from bondoffice.core.parties.own_details import PARTY_KINDS
from bondoffice.core.tax.rates import BOND_KINDS, CODE_GROUPS
from bondoffice.core.terms.issue_terms import ROLES
from bondoffice.forms.fields import Field, Section, rows
from bondoffice.i18n import N_, _


def bank_fields(prefix: str = "") -> tuple[Field, ...]:
    return (
        Field(f"{prefix}account", N_("Account"), "text", 4),
        Field(f"{prefix}bic", N_("BIC"), "text", 2),
        Field(f"{prefix}bank", N_("Bank"), "text", hint=N_("name, г. City")),
        Field(f"{prefix}corr_account", N_("Correspondent account"), "text"),
    )


def name_fields(prefix: str = "") -> tuple[Field, ...]:
    return (
        Field(f"{prefix}name", N_("Name"), "text", 6),
        Field(f"{prefix}inn", N_("INN"), "text"),
        Field(f"{prefix}kpp", N_("KPP"), "text"),
    )


def payee_fields(prefix: str = "") -> tuple[Field, ...]:
    return name_fields(prefix) + bank_fields(prefix)


PURPOSE = Field("purpose", N_("Purpose of a payment to a holder"), "long", 6)


def purpose_help() -> str:
    return _("In the purpose, these stand for the payment's own details: {names}.", names=purpose_field_names())


_SIGNATORY = (
    Field("post", N_("Post"), "text"),
    Field("name", N_("Full name"), "text"),
    Field("authority", N_("Power of attorney, if not the head"), "text", 6, N_("its name, number and date")),
)
_KIND = Field("kind", N_("Who it is"), "choice", 6, choices=PARTY_KINDS)
_UNSAID = {"": N_("Not chosen yet")}
_USUAL = (
    Field("usual_role", N_("Our usual role"), "choice", choices={**_UNSAID, **ROLES}),
    Field(
        "usual_withholding",
        N_("We withhold tax"),
        "choice",
        choices={**_UNSAID, "yes": N_("Yes"), "no": N_("No")},
        when=lambda form: form.get("usual_role") != "issuer",  # an issuer has no choice
    ),
)
_CONTROLS = (
    Field("four_eyes", N_("Second pair of eyes: a list, a changed account or a release needs a colleague"), "flag", 6),
)
PROFILE = (
    Section(
        N_("Organisation"),
        (
            *name_fields(),
            Field("address", N_("Address"), "text", 6, N_("for a holder's statement")),
            Field("tax_office", N_("Tax office's code"), "text", 2, N_("for a tax agent")),
            Field("oktmo", N_("OKTMO"), "text", 2, N_("for a tax agent")),
            Field("phone", N_("Telephone"), "text", 2, N_("for a tax agent")),
        ),
    ),
    Section(N_("What a new issue starts with"), _USUAL),
    Section(N_("Approval of registers"), _CONTROLS),
    Section(N_("Bank accounts"), (rows("accounts", "", N_("Add an account"), *bank_fields()),)),
    Section(N_("Who signs registers"), (rows("signatories", "", N_("Add a signatory"), *_SIGNATORY),)),
    Section(
        N_("Counterparties"), (rows("counterparties", "", N_("Add a counterparty"), _KIND, *payee_fields("payee.")),)
    ),
)

BANKING = (
    Section(
        N_("Payment orders"),
        (
            PURPOSE,
            Field("next_number", N_("Next order's number")),
            Field("person_code", N_("Income code for individuals (unconfirmed)"), "text", hint=N_("none")),
            Field("currency_code", N_("Currency operation code (VO) for non-residents"), "text", hint=N_("5 digits")),
        ),
    ),
    Section(
        N_("Single tax payment"),
        (
            *payee_fields("treasury."),
            Field("kbk", N_("Budget code"), "text", 2),
            Field("oktmo", N_("OKTMO"), "text", 1),
            Field("payer_status", N_("Payer's status"), "text", 1),
            Field("tax_purpose", N_("Purpose"), "text", 2),
        ),
    ),
    Section(
        N_("Ledger accounts (unconfirmed)"),
        (
            Field("ledger.debt_long", N_("Debt, over a year"), "text", 2),
            Field("ledger.interest_long", N_("Interest, over a year"), "text", 2),
            Field("ledger.expense", N_("Expense"), "text", 2),
            Field("ledger.debt_short", N_("Debt, up to a year"), "text", 2),
            Field("ledger.interest_short", N_("Interest, up to a year"), "text", 2),
            Field("ledger.income", N_("Other income"), "text", 2),
            Field("ledger.bank", N_("Bank"), "text", 2),
            Field("ledger.settlements", N_("Owed to holders"), "text", 2),
            Field("ledger.issuer", N_("Issuers' money"), "text", 2),
            Field("ledger.tax", N_("Personal tax"), "text", 2),
            Field("ledger.company_tax", N_("Companies' tax"), "text", 2),
            Field("ledger.tax_to_recover", N_("Tax to recover"), "text", 2),
            Field("ledger.unexplained", N_("Unexplained lines"), "text", 2),
        ),
    ),
)

_BAND = (Field("threshold", N_("Above, ₽ a year")), Field("rate", N_("Rate, %")))
_STATUSES = {**TAX_STATUSES, "foreign-establishment": N_("Permanent establishment")}  # short enough for the table
_RATE = (
    Field("status", N_("Tax status"), "choice", 26, choices=_STATUSES),
    Field("bonds", N_("For bonds"), "choice", 19, choices=BOND_KINDS),
    Field("since", N_("In force from"), "date", 13),
    Field("rate", N_("Rate, %"), span=6),
    Field("threshold", N_("Above, ₽ a year"), span=9),
    Field("upper_rate", N_("Rate above, %"), span=6),
    Field("unconfirmed", N_("Not verified"), "flag", 6),
    replace(rows("higher", "", N_("Add a band"), *_BAND), when=lambda form: form.get("upper_rate")),
)
_CODE = (
    Field("group", N_("For"), "choice", 10, choices=CODE_GROUPS),
    Field("since", N_("In force from"), "date", 5),
    Field("band_rate", N_("Only for the band of, %"), span=5, hint=N_("any other")),
    Field("kbk", N_("Budget code"), "text", 7),
    Field("income_code", N_("Income code"), "text", 3),
)
TAX = (
    Section(
        N_("Tax rates"),
        (
            Field("checked_through", N_("Checked through the year"), span=2),
            rows("rates", "", N_("Add a rate"), *_RATE, one_line=True),
        ),
    ),
    Section(
        N_("Codes for filings (unconfirmed)"),
        (
            Field("notice_format", N_("Version of the notice's format"), "text", 2),
            rows("codes", "", N_("Add a code"), *_CODE, one_line=True),
            Field("traded_sale.income", N_("Sale of a traded bond: income code"), "text"),
            Field("traded_sale.cost", N_("Its cost: deduction code"), "text"),
            Field("other_sale.income", N_("Sale of any other bond: income code"), "text"),
            Field("other_sale.cost", N_("Its cost: deduction code"), "text"),
        ),
    ),
)
