"""A register's tax in a workbook: the rates as inputs, and the cells that lead from them to each line's tax."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from bondoffice.core.parties.holders import TAX_STATUSES, TaxStatus
from bondoffice.core.tax.rates import TaxRule
from bondoffice.core.tax.withholding import PEOPLE, Line, tax_on_year
from bondoffice.i18n import _
from bondoffice.reports.common.model import WORKBOOK_ONLY, Cell, Column, Input, Medium, Row, given

_INCOME, _BASE = 6, -6  # their places in a register's row


class _Formulas(NamedTuple):
    tax: str
    rate: str = ""
    year_income: str = ""
    year_tax: str = ""


class TaxWorking:
    """`cells` end a line's row, and `columns` name them. The last is the place of the line's formulas."""

    def __init__(self, lines: Sequence[Line]) -> None:
        self.inputs: list[Input] = []
        self._is_income = not any(line.gain or line.cost for line in lines)
        self._base = "{income}" if self._is_income else "{base}"
        self._formulas = [_Formulas(f"ROUND({self._base}*{{rate}}/100,0)")]
        self._place, self._cells = cache(self._add_rule), cache(self._work_out)
        self._with_given_rate = cache(lambda place: self._add(self._formulas[place]._replace(rate="")))

    def cells(self, line: Line) -> Row:
        holder = line.holder
        is_own = holder.tax_rate is not None
        return self._cells(holder.tax_status, line.rule, is_own, line.taxable, line.prior_income, line.prior_tax)

    def _work_out(
        self, status: TaxStatus, rule: TaxRule | None, is_own: bool, base: Decimal, earned: Decimal, withheld: Decimal
    ) -> Row:
        if rule is None:
            return None, base, None, None, None, None, 0
        year: tuple[Cell, ...] = (None,) * 4
        if status in PEOPLE:
            year = earned, withheld, earned + base, tax_on_year(rule, earned + base)
        place = self._place(status, rule, is_own and not rule.cumulative)
        if rule.threshold is None or earned + base <= rule.threshold:
            return rule.rate, base, *year, place
        parts = zip(rule.bands, rule.split(earned), rule.split(earned + base), strict=True)
        rates = [band.rate for band, was, now in parts if now > was]
        shown = rates[0] if len(rates) == 1 else " / ".join(map(Column("", "rate").text, rates))
        return shown, base, *year, self._with_given_rate(place)

    def _add(self, formulas: _Formulas) -> int:
        self._formulas.append(formulas)
        return len(self._formulas) - 1

    def _input(self, label: str, value: Decimal, *, is_sum: bool = False) -> str:
        self.inputs.append(Input(f"tax_{len(self.inputs)}", label, value, "money" if is_sum else "rate"))
        return f"{{{self.inputs[-1].name}}}"

    def _add_rule(self, status: TaxStatus, rule: TaxRule, is_own: bool) -> int:
        """A holder's own rate stands in their row. Past a threshold the row only shows the rates that it bears."""
        who, is_person = _(TAX_STATUSES[status]) if status else "", status in PEOPLE
        rate = "" if is_own else self._input(_("{who}: rate, %", who=who), rule.rate)
        income = "{year_income}" if is_person else self._base
        bands = [
            (
                self._input(_("{who}: band {number} from, ₽", who=who, number=number), band.threshold, is_sum=True),
                self._input(_("{who}: rate of band {number}, %", who=who, number=number), band.rate),
            )
            for number, band in enumerate(rule.bands[1:], 2)
        ]
        first, *tops = [*(f"MIN({income},{threshold})" for threshold, _rate in bands), income]
        upper = "".join(f"+MAX({top}-{low},0)*{own}" for (low, own), top in zip(bands, tops, strict=True))
        due = f"ROUND(({first}*{rate or '{rate}'}{upper})/100,0)" if upper else f"ROUND({first}*{{rate}}/100,0)"
        if is_person:
            tax = f"MAX(MIN({{year_tax}}-{{prior_tax}},ROUNDDOWN({self._base},0)),0)"
            return self._add(_Formulas(tax, rate, f"{{prior_income}}+{self._base}", due))
        return self._add(_Formulas(due, rate))

    def formula(self, name: str) -> Callable[[Row], str]:
        by_place: dict[Cell, str] = {place: getattr(own, name) for place, own in enumerate(self._formulas)}
        return lambda row: by_place[row[-1]]

    def columns(self, *, has_cost: bool) -> list[Column]:
        """Once every line has been seen."""
        people: tuple[Medium, ...] = WORKBOOK_ONLY if any(own.year_tax for own in self._formulas) else ()
        sale = "{income}+{principal}-{cost}" if has_cost else "{income}+{principal}"

        def of_year(title: str, name: str, formula: Callable[[Row], str] | None = None) -> Column:
            return Column(title, "money", media=people, name=name, formula=formula or self.formula(name))

        return [
            Column(_("Tax rate, %"), "rate", media=WORKBOOK_ONLY, name="rate", formula=self.formula("rate")),
            Column(
                _("Taxed income, ₽"),
                "money",
                media=() if self._is_income else WORKBOOK_ONLY,
                name="base",
                formula=lambda row: "{income}" if row[_BASE] == row[_INCOME] else sale,
                otherwise=_("this income is not ours to tax"),
            ),
            of_year(_("Earlier income this year, ₽"), "prior_income", given),
            of_year(_("Earlier tax this year, ₽"), "prior_tax", given),
            of_year(_("The year's income, ₽"), "year_income"),
            of_year(_("Tax on the year's income, ₽"), "year_tax"),
            Column("", media=()),
        ]
