"""A sum in words, as a payment document writes it."""

from decimal import Decimal

from num2words import num2words

from bondoffice.core.common.money import to_kopecks
from bondoffice.i18n import language, ngettext


def in_words(amount: Decimal) -> str:
    roubles, kopecks = divmod(to_kopecks(abs(amount)), 100)
    words = num2words(-roubles if amount < 0 else roubles, lang=language())
    parts = (
        ngettext("{words} rouble", "{words} roubles", roubles, words=words),
        ngettext("{digits} kopeck", "{digits} kopecks", kopecks, digits=f"{kopecks:02}"),
    )
    return " ".join(parts).capitalize()
