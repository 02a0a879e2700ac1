"""The wordings of a holder's tax status. One that leaves any doubt gives no status."""

import re
from functools import lru_cache

from bondoffice.core.common.identifiers import inn_problem
from bondoffice.core.parties.holders import FOREIGN_INN, TAX_STATUSES, TaxStatus
from bondoffice.i18n import N_, _
from bondoffice.readers.lists.model import Finding, Pieces, Splitter, ValueType
from bondoffice.readers.lists.values.account_kinds import split_kind
from bondoffice.readers.lists.values.details import YES, without_type_c
from bondoffice.readers.lists.words.headings import mentions
from bondoffice.readers.lists.words.texts import quoted, trim, words, yes_or_no
from bondoffice.readers.tables import Cell, cell_text

# Each is cut out of the wording in turn, and nothing but neutral words may be left.
_WORDINGS = {
    "agent": r"иноагент\w*|иностранн\w+ агент\w*|foreign agents?",
    "undisclosed": r"не ?раскрыт\w*|не ?установленн\w+|undisclosed",
    "nominee": r"номинальн\w+|номинал|нд|nominees?",
    "without pe": r"без (постоянного )?представительства|без пп|without (a )?(permanent establishment|pe)",
    "establishment": r"(с |через )?(постоянн\w+ )?представительств\w+|с пп|(with (a )?)?(permanent )?establishment",
    "nonresident company": r"иностранн\w+ (организаци\w|компани\w|юр\w*|юл)|foreign (company|legal entity|entity)",
    "resident company": r"российск\w+ (организаци\w|компани\w|юр\w*|юл)|russian (company|legal entity|entity)",
    "nonresident": r"не ?(явля\w+ )?(налогов\w+ )?резидент\w*|нерез|non ?residents?",
    "resident": r"(явля\w+ )?резидент\w*|рез|residents?",
    "person": r"физ ?лиц[оа]|физическ\w+|физ|ф ?л|ип|индивидуальн\w+ предпринимател\w+|individuals?"
    r"|natural persons?|sole (trader|proprietor)|(?<!legal )person",
    "company": r"юр ?лиц[оа]|юридическ\w+|юр|ю ?л|организаци[яи]|компания|company|companies|corporate"
    r"|(legal )?entit(y|ies)|legal person",
}
_TRAITS = tuple((trait, re.compile(rf"\b(?:{pattern})\b")) for trait, pattern in _WORDINGS.items())
_NEUTRAL = re.compile(
    r"\b(лиц[оа]|налогов\w+|рф|россии|российской федерации|в|владел(ец|ьцы)|держател[ьи]|раздел( [\divx]+)?"
    r"|holders?|tax|of|russian?|rf)\b"
)
# Words of a heading that only make it a question.
_ASKS = re.compile(
    r"((признак|статуса?|наличие|является|ли|да|нет|страна|государство|юрисдикция|код|владельца|на|дату|выплаты"
    r"|is|flag|status|country|yes|no|y|n) ?)*"
)
_INITIALS = {"ф": "person", "ю": "company", "р": "resident", "н": "nonresident"}  # under «Физ./юр.»
_IN_RUSSIAN = {
    "agent": "иноагент",
    "resident": "резидент",
    "nonresident": "нерезидент",
    "person": "ФЛ",
    "company": "ЮЛ",
    "nominee": "НД",
    "establishment": "с представительством",
    "without pe": "без представительства",
}
_NEGATED = {"resident": "nonresident", "nonresident": "resident", "establishment": "without pe"}
_RUSSIA = ("россия", "рф", "российская федерация", "ru", "rus", "643", "russia", "russian federation", "643 россия")
_SPELLINGS: dict[TaxStatus, tuple[str, ...]] = {
    "resident-person": ("resident person", "resident person nominee"),  # held through a nominee
    "foreign-person": ("nonresident person",),
    "undisclosed": ("undisclosed",),
    "undisclosed-person": ("undisclosed person",),
    "undisclosed-company": ("undisclosed company",),
    "foreign-agent": ("agent", "agent person", "agent person resident", "agent person nonresident"),
    "resident-company": ("resident company",),
    "nominee": ("nominee", "nominee company", "nominee resident", "nominee resident company"),
    "foreign-establishment": ("establishment nonresident", "establishment nonresident company"),
    "foreign-company": ("nonresident company", "without pe nonresident company", "without pe nonresident"),
}
_STATUSES = {frozenset(traits.split()): status for status, spellings in _SPELLINGS.items() for traits in spellings}


@lru_cache(maxsize=1024)
def _traits(wording: str) -> tuple[frozenset[str], str]:
    """What the wording says, and the words that were not understood."""
    text, traits = " ".join(words(wording)), set()
    for trait, pattern in _TRAITS:
        text, found = pattern.subn("", text)
        if found:
            traits.update(trait.split())
    if "without" in traits and "nonresident" not in traits and len(traits) > 2:
        traits -= {"without", "pe"}  # said of everyone in a column of its own
    return frozenset(traits), _NEUTRAL.sub("", text).strip()


def _status(wording: str) -> TaxStatus:
    text = " ".join(words(wording))
    for status, title in TAX_STATUSES.items():
        if text in (" ".join(words(wording)) for wording in (status, title, _(title))):
            return status
    traits, rest = _traits(wording)
    if "person" in traits:
        traits -= {"without", "pe"}
    return "" if rest else _STATUSES.get(traits, "")


def _parse(cell: Cell, _answer: str) -> TaxStatus | Finding:
    if status := _status(cell_text(cell)):
        return status
    traits, rest = _traits(cell_text(cell))
    kinds: list[TaxStatus] = ["resident-company", "resident-person"]
    named = [kind for kind in kinds if kind.removeprefix("resident-") in traits]
    text = N_("The tax status “{value}” is not understood and is left empty. Write one such as {examples}.")
    if named and len(traits) == 1 and not rest:
        text = N_("“{value}” does not say whether the holder is a tax resident. Write a status such as {examples}.")
        named.append("foreign-person" if "person" in traits else "foreign-company")
    examples = ", ".join(_("“{text}”", text=_(TAX_STATUSES[kind])) for kind in named or kinds)
    message = _(text, value=quoted(cell), examples=examples)
    return Finding(message, "warning", "", asks=True)


def is_status(text: str) -> bool:
    """A whole status or a part of one, such as «ФЛ»."""
    traits, rest = _traits(text)
    return bool(_status(text) or (traits and not rest))


def is_whole_status(text: str) -> bool:
    return bool(_status(text) or (is_status(text) and _traits(text)[0] & {"resident", "nonresident"}))


def _as_answer(text: str, heading: str) -> str | None:
    """What a cell says that answers its heading, as «нет» under «Резидент РФ» does."""
    asked, rest = _traits(heading)
    if (initial := _INITIALS.get(text.casefold().rstrip("."))) in asked and len(asked) == 2:
        return initial
    if len(asked) != 1 or not _ASKS.fullmatch(" ".join(rest.split())):
        return None
    (trait,), answer = asked, yes_or_no(text)
    if answer is not None:
        return trait if answer else _NEGATED.get(trait, "")
    if trait == "resident" and not is_status(text):
        if " ".join(words(text)) in _RUSSIA:
            return "resident"
        if mentions(heading, "стран* государств* юрисдикц* country") and not re.search(r"[,;/]|\b(не|нет)\b", text):
            return "nonresident"
    return None


def _split(text: str, heading: str) -> Pieces:
    heading = re.sub("residen(ce|cy)", "resident", heading, flags=re.IGNORECASE)
    if (answer := _as_answer(text, heading)) is not None:
        return {"tax_status": _IN_RUSSIAN.get(answer, answer)}
    if (rest := without_type_c(text)) is not None:
        return {"type_c": YES, "tax_status": rest.strip(",;() ")}
    if "own" in split_kind(text):
        return {"own": YES}
    return {"tax_status": text}


def looks_like_status(text: str, heading: str) -> bool:
    pieces = _split(text, heading)
    return not pieces.get("tax_status") or is_status(pieces["tax_status"])


def _other_half(half: str, inn: str, country: str) -> str:
    """An ИНН tells a person from a company, and a Russian company is resident. Nothing tells a person's residence."""
    is_valid = not inn_problem(inn)
    if half != "company":
        return ("person" if len(inn) == 12 else "company") if is_valid else ""
    signs = [is_valid and len(inn) == 10 and not inn.startswith(FOREIGN_INN)] if inn else []
    signs += [" ".join(words(country)) in _RUSSIA] if country else []
    return "resident" if signs and all(signs) else ""


def complete_by_inn(cells: dict[str, list[Cell]]) -> None:
    """«Резидент» or «ЮЛ» is enough where the ИНН and the country leave no doubt."""
    statuses = cells.get("tax_status", [])
    said = {cell: _traits(cell_text(cell)) for cell in set(statuses)}
    halves = {
        cell: half
        for cell, (traits, rest) in said.items()
        for half in ("resident", "nonresident", "company")
        if traits == {half} and not rest
    }
    for row, status in enumerate(statuses if halves else ()):
        if status in halves:
            inn, country = (cell_text(trim(cells[key][row])) if key in cells else "" for key in ("inn", "citizenship"))
            if other := _other_half(halves[status], inn, country):
                statuses[row] = f"{status} {other}"


IN_STATUS = Splitter(_split)
TAX_STATUS = ValueType(
    _parse,
    lambda status: _(TAX_STATUSES[status]),
    empty="",
    suggestions=lambda: [_(title) for title in TAX_STATUSES.values()],
)
