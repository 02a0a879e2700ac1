"""What the kind of an account says: type «С», the issuer's own bonds, a nominee."""

import re

from bondoffice.readers.lists.model import UNREAD, Pieces, Splitter
from bondoffice.readers.lists.values.details import YES, says_type_c
from bondoffice.readers.lists.words.headings import mentions
from bondoffice.readers.lists.words.texts import words, yes_or_no
from bondoffice.readers.lists.words.vocabulary import BANK_ACCOUNT

_NEUTRAL = re.compile(
    r"\b(сч|счета?|депо|лицевой|раздел|тип|типа|ценных|бумаги?|облигации|accounts?|depo|securities|type|of|s)\b"
)
_OWN = re.compile(
    r"(казначейск\w+|эмиссионн\w+|treasury)( эмитента| shares| bonds)?"
    r"|(собственные |выкупленные )?эмитент(а|ом)?|issuers?( own)?"
)
_MAY_BE_OWN = re.compile("азначейск|миссионн|reasury|(ыкупленные|обственные).* эмитент")
_NOMINEE = re.compile(r"номинальн\w+ держател\w+|нд|номинальный|nominee( holder)?")
_ORDINARY = re.compile(
    r"((владел(ец|ьца)|собственника?|торговый|основной|обычн\w+|стандартный|общий|текущий|расчетный|банковский|рублевый"
    r"|брокерский|иис|owner|trading|main|ordinary|regular|standard|current) ?)+"
)


def split_kind(text: str, heading: str = "") -> Pieces:
    core = " ".join(_NEUTRAL.sub("", " ".join(words(text))).split())
    if says_type_c(text) or (core in ("с", "c") and mentions(heading, "тип* вид режим* type kind")):
        return {"type_c": YES}
    if _OWN.fullmatch(core):
        return {"own": YES}
    if _NOMINEE.fullmatch(core):
        return {"tax_status": "НД"}
    return {} if _ORDINARY.fullmatch(core) else {UNREAD: text}


def is_kind(text: str, heading: str) -> bool:
    return UNREAD not in split_kind(text, heading)


def stops_money(text: str) -> bool:
    return says_type_c(text) or bool(_MAY_BE_OWN.search(text) and "own" in split_kind(text))


def _split_type_c(text: str, heading: str) -> Pieces:
    if yes_or_no(text) is not None:
        return {"type_c": text}
    if BANK_ACCOUNT.fullmatch(text):  # the column gives the type «С» account itself
        return {"type_c": YES, "account": text}
    if words(text) in (["с"], ["c"]):
        return {"type_c": YES}
    return split_kind(text) if is_kind(text, heading) else {"type_c": text}


KIND_OF_ACCOUNT = Splitter(split_kind)
IN_TYPE_C = Splitter(_split_type_c)
