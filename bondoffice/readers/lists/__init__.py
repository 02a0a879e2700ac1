"""One reader for every list: find the table, map its columns, read the values, check them."""

from bondoffice.readers.lists.holders import BONDS, HOLDERS, NAME
from bondoffice.readers.lists.identifiers import ACCOUNT, BIC, CODE, INN, ISIN, KPP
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
from bondoffice.readers.lists.moments import DATE, MOMENT, TIME
from bondoffice.readers.lists.numbers import MONEY, QUANTITY, RATE
from bondoffice.readers.lists.reader import load_list, read_list
from bondoffice.readers.lists.series import series_table
from bondoffice.readers.lists.tax_status import TAX_STATUS
from bondoffice.readers.lists.texts import TEXT, YES_NO, one_of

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
