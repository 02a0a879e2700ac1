"""The first sheet of the accountant's workbook: the main figures, and live checks that the sheets agree."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from bondoffice.core.accounts.postings import ENTRY_KINDS, AccountName, EntryKind
from bondoffice.core.common.money import ZERO, total
from bondoffice.i18n import _
from bondoffice.reports.accounts.agreement import Agreement
from bondoffice.reports.common.model import Column, Heading, Input, Link, Report, Row, live

_OF_DEBTS: tuple[AccountName, ...] = ("holders", "tax", "tax-to-recover", "issuers")


class Sum(NamedTuple):
    """A figure, and the formula that a spreadsheet gets it by."""

    value: Decimal
    formula: str

    def plus(self, other: "Sum") -> "Sum":
        return Sum(self.value + other.value, "+".join(filter(None, (self.formula, other.formula))))

    def less(self, other: "Sum") -> "Sum":
        return Sum(self.value - other.value, f"{self.formula}-({other.formula})")

    @property
    def cell(self) -> Decimal:
        return live(self.value, self.formula) if self.formula else self.value


def _numbers(cells: Iterator[Any]) -> Decimal:
    return total(cell for cell in cells if isinstance(cell, Decimal))


def _whole(report: Report, column: str) -> Sum:
    return Sum(Decimal(report.total(report.index(column))), f"SUM({{{report.name}.{column}}})")


def _where(report: Report, column: str, key: str, text: str) -> Sum:
    summed, sought = report.index(column), report.index(key)
    value = _numbers(row[summed] for row in report.rows if row[sought] == text)
    return Sum(value, f'SUMIF({{{report.name}.{key}}},"{text}",{{{report.name}.{column}}})')


def _cell(report: Report, column: str, place: int) -> Sum:
    value = _numbers(iter([report.rows[place][report.index(column)]]))
    return Sum(value, f"N(INDEX({{{report.name}.{column}}},{place + 1}))")


def _of_kind(report: Report, kind: EntryKind) -> Sum:
    return _where(report, "amount", "kind", _(ENTRY_KINDS[kind]))


def _owed_by(turnover: Report, *accounts: AccountName) -> Sum:
    found = Sum(ZERO, "0")
    for place in (place for place, key in enumerate(turnover.keys) if key.account in accounts):
        found = found.plus(_cell(turnover, "closing_cr", place)).less(_cell(turnover, "closing_dr", place))
    return found


def _we_owe(turnover: Report, debts: Report) -> Iterator[tuple[str, Sum]]:
    """An issuer owes its bonds too, though they have not fallen due."""
    face, interest, due = _owed_by(turnover, "debt"), _owed_by(turnover, "interest"), _whole(debts, "we_owe")
    has_bonds = face.value or interest.value
    yield _("We owe on the last day"), face.plus(interest).plus(due) if has_bonds else due
    if has_bonds:
        yield _("of which the bonds at face"), face
        yield _("of which accrued interest"), interest
        yield _("of which due and unpaid"), due


def _check(what: str, one: Sum, other: Sum) -> Row:
    agrees, differs = _("Agrees"), _("Differs")
    formula = f'IF(ROUND({{one}}-{{other}},2)=0,"{agrees}","{differs}")'
    return what, one.cell, other.cell, live(agrees if one.value == other.value else differs, formula)


class Apart(NamedTuple):
    """What the checks need that is on no sheet, or that would take a pass over the longest."""

    other_business: Decimal
    due_with_no_register: Decimal
    net_of_lines: Decimal


def _given(name: str, value: Decimal) -> Sum:
    return Sum(value, f"{{{name}}}" if value else "")


def _checks(sheets: Mapping[str, Report], apart: Apart) -> Iterator[Row]:
    turnover, postings, registers, debts = (sheets[name] for name in ("turnover", "postings", "registers", "debts"))
    debit, due, net = _whole(turnover, "debit"), _whole(registers, "due"), _whole(registers, "net")
    yield _check(_("Turnover: debit against credit"), debit, _whole(turnover, "credit"))
    posted = _whole(postings, "amount").plus(_given("other_business", apart.other_business))
    yield _check(_("Postings and other business against the turnover"), posted, debit)
    due = due.plus(_given("no_register", apart.due_with_no_register))
    yield _check(_("Registers, and what has none, against the sums posted as due"), due, _of_kind(postings, "due"))
    yield _check(_("The registers' lines against their totals"), Sum(apart.net_of_lines, "SUM({lines.net})"), net)
    owed = _whole(debts, "we_owe").less(_whole(debts, "owed_to_us"))
    owed = owed.less(_where(debts, "we_owe", "status", _("No register")))
    yield _check(_("Posted debts, net, against the closing balances"), owed, _owed_by(turnover, *_OF_DEBTS))


def _with_the_bank(sheets: Mapping[str, Report], accounts: Sequence[Agreement]) -> Iterator[Row]:
    report = sheets["agreement"]
    places = [place for place, row in enumerate(report.rows) if isinstance(row[1], Heading)]
    for item, by_bank, by_book in zip(accounts, places[::2], places[1::2], strict=True):
        what = _("Account {account}: the book against the bank", account=item.account or "—")
        book = _cell(report, "amount", by_book)
        if item.bank is None:
            yield what, book.cell, None, _("No balance") if item.has_statements else _("No statements")
        else:
            yield _check(what, book, _cell(report, "amount", by_bank))
        yield from ((_("No statement: {days}", days=gap.days), None, None, _("Gap")) for gap in item.gaps)


def summary_report(sheets: Sequence[Report], accounts: Sequence[Agreement], apart: Apart) -> Report:
    named = {report.name: report for report in sheets}
    registers, debts, paid = named["registers"], named["debts"], named["paid"]
    to_issuers = _of_kind(paid, "to-issuer")
    figures = [
        (_("Due to the holders, by the registers"), _whole(registers, "due")),
        (_("Tax in the registers"), _whole(registers, "tax")),
        (_("Paid to holders and the budget, less what came back"), _whole(paid, "amount").less(to_issuers)),
        *([(_(ENTRY_KINDS["to-issuer"]), to_issuers)] if to_issuers.value else []),
        *_we_owe(named["turnover"], debts),
        (_("Owed to us on the last day"), _whole(debts, "owed_to_us")),
    ]
    checks = [*_checks(named, apart)]
    kinds: dict[EntryKind, str] = {
        "paid": _("Orders paid against their postings"),
        "tax-paid": _("Tax paid against its postings"),
    }
    for kind, what in kinds.items():
        if (posted := _of_kind(named["postings"], kind)).value:
            checks.append(_check(what, _of_kind(paid, kind), posted))
    rows: list[Row] = [(Heading(_("Main figures")), None, None, None)]
    rows += [(what, figure.cell, None, None) for what, figure in figures]
    rows += [(Heading(_("Checks")), None, None, None), *checks, *_with_the_bank(named, accounts)]
    rows += [(Heading(_("Sheets")), None, None, None), *((Link(i.title, i.name), None, None, None) for i in sheets)]
    columns = (
        Column(_("What")),
        Column(_("Amount, ₽"), "money", name="one"),
        Column(_("Against, ₽"), "money", name="other"),
    )
    inputs = [
        Input("other_business", _("Other business, ₽"), apart.other_business),
        Input("no_register", _("Due with no register, ₽"), apart.due_with_no_register),
    ]
    notes = {
        "other_business": _(
            "Other business is the bank's opening balance, what the statements show apart from the bonds, and what "
            "was settled outside the book. The turnover sheet has it and the postings do not, so their check "
            "adds it."
        ),
        "no_register": _("Due with no register is what was posted as due, though no register was approved for it."),
    }
    return Report(
        _("Summary"),
        (*columns, Column(_("Result"), "id")),
        rows,
        notes=[notes[item.name] for item in inputs if item.value],
        inputs=[item for item in inputs if item.value],
        name="summary",
    )
