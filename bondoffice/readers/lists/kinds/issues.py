"""A spreadsheet of issues, a row for each."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from bondoffice.core.common.decoding import decode
from bondoffice.core.common.problems import InputError, Problem, warning
from bondoffice.core.ledger.mentions import identities
from bondoffice.core.terms.issue_row import IssueRow, terms_keys
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.core.terms.validation import check_terms
from bondoffice.i18n import N_, _
from bondoffice.readers.lists.model import ListField, ListKind, ValueType
from bondoffice.readers.lists.values import issue_units as units
from bondoffice.readers.lists.values import issue_values as values
from bondoffice.readers.lists.values.identifiers import INN, ISIN
from bondoffice.readers.lists.values.moments import DATE
from bondoffice.readers.lists.values.numbers import MONEY, QUANTITY, RATE
from bondoffice.readers.lists.words.headings import wordings
from bondoffice.readers.lists.words.texts import TEXT

_COLUMN_OF = {"periods": "count", "coupons": "rate", "amortisations": "repayments"}
_OF_PERIODS = "купон* период* выплат coupon* period*"


def _field(key: str, title: str, kind: ValueType, headers: str, unless: str = "", **more: Any) -> ListField:
    return ListField(key, title, kind, wordings(headers), unless=unless, **more)


_FIELDS = (
    _field(
        "issuer",
        N_("Issuer"),
        TEXT,
        "эмитент*|issuer|~наименование|~организация|~компания|~заемщик",
        "инн огрн inn адрес код",
        required=True,
    ),
    _field(
        "series",
        N_("Series"),
        TEXT,
        "сери*|series|=выпуск|=выпуска|=issue|наименование выпуска|наименование бумаги|~бумага|~name",
        "рег* гос*",
        required=True,
    ),
    _field("isin", N_("ISIN"), ISIN, "isin"),
    _field(
        "face",
        N_("Face"),
        MONEY,
        "номинал*|face|nominal|=par|par value",
        "валют* объем* общ* текущ* непогаш* остат* currency total current погашен*",
        required=True,
        splitter=units.FACE,
        caution=units.in_units("pct"),
    ),
    _field(
        "quantity",
        N_("Number of bonds"),
        QUANTITY,
        "количеств*|кол во|=кол|quantity|=qty|=bonds|=штук|объем* шт|=число|=размещено",
        f"{_OF_PERIODS} дней месяцев days months наш* our",
        required=True,
        caution=units.in_units("руб* номинал* rub"),
    ),
    _field(
        "start",
        N_("Start of placement"),
        DATE,
        "размещени*|дата начала|=начало|начало обращения|дата выпуска|start|issue date|placement",
        "оконч* заверш* цена объем способ end price",
        required=True,
    ),
    _field(
        "count",
        N_("Number of coupons"),
        values.WHOLE,
        "число купон*|количеств* купон*|кол купон*|число период*|количеств* период*|кол "
        "период*|=купонов|=периодов|=coupons|=periods|всего купонов|количеств* выплат",
        "год year дней месяцев",
        caution=units.in_units(),
    ),
    _field(
        "days",
        N_("Days in a period"),
        values.WHOLE,
        "дн* период*|дн* купон*|days period|=days|=дней|period days|период* суток|~купон* период|~длительность купона|"
        "~периодичность выплат|~периодичность|~coupon period",
        "фиксац* лаг обращен* год* record",
        splitter=units.PERIOD,
        caution=units.in_units("раб* working business"),
    ),
    _field(
        "months",
        N_("Months in a period"),
        values.WHOLE,
        "мес* период*|мес* купон*|months period|=months|=месяцев",
        "обращен* ставк* pct",
        splitter=units.MONTHS,
        caution=units.in_units(),
    ),
    _field(
        "maturity",
        N_("Maturity date"),
        DATE,
        "дата погашения|=погашение|maturity|срок погашения|redemption date",
        "досроч* частич*",
    ),
    _field(
        "rate",
        N_("Rate"),
        values.RATES,
        "ставк*|rate|=купон|купон pct|=coupon|формула",
        "базов* налог* ндфл тип вид base tax мин* макс* спред*",
        splitter=units.RATE,
        caution=units.per_cent_a_year,
    ),
    _field(
        "index",
        N_("Index"),
        values.FORMULA,
        "=индекс|базов* ставк*|базов* индекс|=база|=index|бенчмарк|индикатор|base rate|benchmark",
    ),
    _field(
        "spread",
        N_("Spread"),
        values.SPREAD,
        "спред|спрэд|маржа|надбавка|spread|margin|=премия",
        splitter=units.SPREAD,
        caution=units.in_units(),
    ),
    _field(
        "lag",
        N_("Lag"),
        values.LAG,
        "лаг|lag|сдвиг|lookback",
        "раб* р банк* working business мес*",
        caution=units.in_units(),
    ),
    _field(
        "working_lag",
        N_("Lag, working days"),
        values.WHOLE,
        "лаг раб*|лаг банк*|лаг р д|сдвиг раб*|lag working|lag business",
    ),
    _field(
        "repayments",
        N_("Part repayments"),
        values.REPAYMENTS,
        "амортизац*|=погашения|частичн* погашен*|график погашения|amortis*|amortiz*|repayment*|погашени* номинала",
    ),
    _field(
        "registration_number",
        N_("Registration number"),
        TEXT,
        "рег* номер|регистрационн*|=грн|=рег|registration number|идентификационный",
        "дата программ*",
    ),
    _field("currency", N_("Currency"), values.CURRENCY, "валют*|currency", "расчет* выплат*"),
    _field("first_end", N_("First period ends"), DATE, "дата перв* купон*|оконч* перв*|first coupon date"),
    _field("record_days", N_("Record date, days before the end"), values.WHOLE, "фиксаци* дн*|record days", "ставк*"),
    _field("observe", N_("How it is taken"), values.OBSERVE, "=observe|порядок фиксации|способ расчета"),
    _field("floor", N_("Floor, %"), RATE, "floor|мин* ставк*|нижняя граница|=флор|=не ниже"),
    _field("cap", N_("Cap, %"), RATE, "=cap|макс* ставк*|верхняя граница|=кэп|=не выше"),
    _field("day_count", N_("Day count"), values.DAY_COUNT, "day count|база начисления|база расчета|=базис"),
    _field("issuer_inn", N_("Issuer's INN"), INN, "инн|inn", "агент* депозитар*"),
    _field(
        "position",
        N_("Our position, bonds"),
        QUANTITY,
        "наш остаток|наша позиция|наше количество|our position",
        caution=units.in_units("руб* номинал* rub", of_the_issue=False),
    ),
)


def terms_of(row: IssueRow) -> Terms:
    return decode(Terms, terms_keys(row))


def at_its_column(problem: Problem, row: int) -> Problem:
    """A problem with the terms, keyed by the column that gave them."""
    head, _dot, rest = problem.key.partition(".")
    head = head.partition("[")[0]
    key = rest if rest in ISSUES.readable and head != "amortisations" else _COLUMN_OF.get(head, head)
    return replace(problem, key=key, row=row)


def _check(issues: Sequence[IssueRow], rows: Sequence[int]) -> Iterator[Problem]:
    seen: dict[tuple[str, str], int] = {}
    for issue, row in zip(issues, rows, strict=True):
        try:
            terms = terms_of(issue)
            problems = check_terms(terms)
            for key, first in {same[0]: seen.setdefault(same, row) for same in sorted(identities(terms))}.items():
                if first != row:
                    yield Problem(_("Row {row} is the same issue. Keep one of them.", row=first), key, row=row)
            if not terms.coupons:
                problems.append(warning(_("There is no rate, so the coupons stay unset."), "rate"))
        except InputError as error:
            problems = list(error.problems)
        yield from (at_its_column(problem, row) for problem in problems)


ISSUES = ListKind("issues", N_("Issues"), _FIELDS, IssueRow, _check, harmless=wordings("рейтинг|листинг*|тикер|secid"))
