"""The wordings of a holder's tax status. One that leaves any doubt gives no status."""

import re

from bondoffice.core.parties.holders import TAX_STATUSES, TaxStatus
from bondoffice.i18n import _
from bondoffice.readers.lists.model import Finding, ValueType
from bondoffice.readers.lists.texts import quoted, words
from bondoffice.readers.tables import Cell, cell_text

# Each is cut out of the wording in turn, and nothing but neutral words may be left.
_TRAITS = tuple(
    (trait, re.compile(rf"\b(?:{pattern})\b"))
    for trait, pattern in (
        ("agent", r"иноагент|иностранный агент|foreign agent"),
        ("undisclosed", r"не ?раскрыт\w*|не ?установленн\w+|undisclosed"),
        ("nominee", r"номинальн\w+|номинал|нд|nominee"),
        ("no-establishment", r"без (постоянного )?представительства|без пп|without (a )?permanent establishment"),
        ("establishment", r"(с |через )?(постоянн\w+ )?представительств\w+|с пп|(with (a )?)?permanent establishment"),
        ("foreign", r"не ?резидент|нерез|не явля\w+ (налоговым )?резидентом|non ?resident"),
        ("resident", r"резидент|рез|resident"),
        ("person", r"физ ?лицо|физическое|физ|ф ?л|individual|natural person|person"),
        ("company", r"юр ?лицо|юридическое|юр|ю ?л|организация|компания|company|legal entity|corporate|entity"),
    )
)
_NEUTRAL = re.compile(r"\b(лицо|налоговый|рф|россии|российской федерации|в|владелец|держатель|holder|tax|of|russia)\b")
_STATUSES: dict[str, TaxStatus] = {
    "resident person": "resident-person",
    "foreign person": "foreign-person",
    "undisclosed": "undisclosed",
    "agent": "foreign-agent",
    "agent person": "foreign-agent",
    "resident company": "resident-company",
    "nominee": "nominee",
    "nominee company": "nominee",
    "nominee resident": "nominee",
    "nominee resident company": "nominee",
    "establishment foreign": "foreign-establishment",
    "establishment foreign company": "foreign-establishment",
    "foreign company": "foreign-company",
    "no-establishment foreign company": "foreign-company",
}
_WHOLE: dict[str, TaxStatus] = {
    "российская организация": "resident-company",
    "иностранная организация": "foreign-company",
}


def _parse(cell: Cell, _answer: str) -> TaxStatus | Finding:
    text = " ".join(words(cell_text(cell)))
    for status, title in TAX_STATUSES.items():
        if text in (" ".join(words(wording)) for wording in (status, title, _(title))):
            return status
    if text in _WHOLE:
        return _WHOLE[text]
    traits = []
    for trait, pattern in _TRAITS:
        text, found = pattern.subn("", text)
        if found:
            traits.append(trait)
    if not _NEUTRAL.sub("", text).strip() and (known := _STATUSES.get(" ".join(traits))):
        return known
    message = _(
        "The tax status “{value}” is not understood and is left empty. Write one such as “{example}”.",
        value=quoted(cell),
        example=_(
            TAX_STATUSES[
                "resident-company" if re.match("юл|юр|комп|орг|comp", str(cell).lower()) else "resident-person"
            ]
        ),
    )
    return Finding(message, "warning", "")


TAX_STATUS = ValueType(
    _parse,
    lambda status: _(TAX_STATUSES[status]),
    empty="",
    suggestions=lambda: [_(title) for title in TAX_STATUSES.values()],
)
