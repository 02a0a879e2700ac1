"""The people whose tax for a year is not what was withheld."""

from collections.abc import Mapping

from bondoffice.core.parties.holders import TAX_STATUSES, folded_name
from bondoffice.core.tax.year import TaxYear
from bondoffice.i18n import _
from bondoffice.reports.common.model import OFF_SCREEN, Column, Report, money_columns


def years_differences(year: int, people: Mapping[int, TaxYear]) -> Report:
    columns = [Column(_("Holder")), Column(_("INN"), "id", media=OFF_SCREEN), Column(_("Tax status"))]
    columns += money_columns(_("Income, ₽"), _("Due, ₽"), _("Withheld, ₽"), _("In excess, ₽"), _("Not withheld, ₽"))
    keys, rows = sorted(people, key=lambda key: folded_name(people[key].holder.name)), []
    for own in (people[key] for key in keys):
        (income, tax), gap, holder = own.so_far, own.difference, own.holder
        sums = income, tax + gap, tax, -gap if gap < 0 else None, gap if gap > 0 else None
        rows.append((holder.name, holder.inn, _(TAX_STATUSES[holder.tax_status]), *sums))
    notes = [_("Payments that are approved and not yet sent are counted. A person's next payment that year evens it.")]
    return Report(_("Tax to settle"), columns, rows, [(_("Year"), str(year))], notes, keys=keys, subject=str(year))
