"""The directory of banks."""

from bondoffice.core.common import wording
from bondoffice.core.parties.bank_directory import Directory
from bondoffice.i18n import _
from bondoffice.reports.common.model import Column, Report


def banks_report(directory: Directory) -> Report:
    columns = (
        Column(_("BIC"), "id"),
        Column(_("Bank")),
        Column(_("Town")),
        Column(_("Correspondent account"), "id"),
        Column(_("Restrictions"), "id"),
    )
    rows = [
        (bic, bank.name, bank.town, account, ", ".join(bank.restrictions))
        for bic, bank in sorted(directory.banks.items())
        for account in bank.corr_accounts or ("",)
    ]
    return Report(_("Directory of banks"), columns, rows, [(_("Date"), wording.day(directory.day))])
