"""The tax rates and the codes for filings, for printing."""

from bondoffice.core.parties.holders import TAX_STATUSES
from bondoffice.core.tax.rates import BOND_KINDS, CODE_GROUPS, TaxRule, TaxTable, rule_text
from bondoffice.i18n import _
from bondoffice.reports.common.model import Column, Report


def rates_reports(table: TaxTable) -> list[Report]:
    since = Column(_("In force from"), "date")
    rates = Report(
        _("Tax rates"),
        [Column(_("Tax status")), Column(_("For bonds")), since, Column(_("Tax rate")), Column(_("Note"))],
        [
            (
                _(TAX_STATUSES[row.status]),
                _(BOND_KINDS[row.bonds]),
                row.since,
                rule_text(TaxRule(row.rate, row.threshold, row.upper_rate, higher=row.higher)),
                _("Not verified") if row.unconfirmed else "",
            )
            for row in table.rates
        ],
        [(_("Checked through the year"), str(table.checked_through))],
    )
    columns = [Column(_("For")), since, Column(_("Only for the band of, %"), "rate")]
    codes = Report(
        _("Codes for filings (unconfirmed)"),
        [*columns, Column(_("Budget code"), "id"), Column(_("Income code"), "id")],
        [(_(CODE_GROUPS[row.group]), row.since, row.band_rate, row.kbk, row.income_code) for row in table.codes],
        [
            (_("Version of the notice's format"), table.notice_format),
            (_("Sale of a traded bond: income code"), table.traded_sale.income),
            (_("Its cost: deduction code"), table.traded_sale.cost),
            (_("Sale of any other bond: income code"), table.other_sale.income),
            (_("Its cost: deduction code"), table.other_sale.cost),
        ],
        tab=_("Budget code"),
    )
    return [rates, codes]
