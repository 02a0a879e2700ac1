"""One reader for every list: find the table, map its columns, read the values, check them."""

from bondoffice.readers.lists.kinds.holders import BONDS, HOLDERS, NAME
from bondoffice.readers.lists.kinds.series import series_table
from bondoffice.readers.lists.model import (
    NO_HEADER,
    Choices,
    IssueMark,
    ListField,
    ListKind,
    Question,
    Reading,
    ValueType,
)
from bondoffice.readers.lists.reader import load_list, read_list
from bondoffice.readers.lists.values.identifiers import ACCOUNT, BIC, CODE, INN, ISIN, KPP
from bondoffice.readers.lists.values.moments import DATE, MOMENT, TIME
from bondoffice.readers.lists.values.numbers import MONEY, QUANTITY, RATE
from bondoffice.readers.lists.values.tax_status import TAX_STATUS
from bondoffice.readers.lists.words.texts import TEXT, YES_NO, one_of

__all__ = [
    "ACCOUNT",
    "BIC",
    "BONDS",
    "CODE",
    "DATE",
    "HOLDERS",
    "INN",
    "ISIN",
    "KPP",
    "MOMENT",
    "MONEY",
    "NAME",
    "NO_HEADER",
    "QUANTITY",
    "RATE",
    "TAX_STATUS",
    "TEXT",
    "TIME",
    "YES_NO",
    "Choices",
    "IssueMark",
    "ListField",
    "ListKind",
    "Question",
    "Reading",
    "ValueType",
    "load_list",
    "one_of",
    "read_list",
    "series_table",
]
