"""A hold: why none of a holder's money may go."""

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from bondoffice.i18n import N_, _

# The last two are put on by the book, while a colleague has yet to confirm a changed account or a release.
HoldReason = Literal["arrest", "pledge", "death", "unidentified", "other", "new-account", "release"]
HOLD_REASONS: dict[HoldReason, str] = {
    "arrest": N_("Arrest"),
    "pledge": N_("Pledge"),
    "death": N_("Death"),
    "unidentified": N_("Unidentified holder"),
    "other": N_("Other reason"),
}
_WORDS: dict[HoldReason, str] = {
    "arrest": r"арест|arrest|seiz",
    "pledge": r"залог(?!одерж)|заложен|обремен|pledge|encumb",
    "death": r"умер(?:ла|ш\w+)?\b|смерт|наслед|death|deceased",
    "unidentified": r"неустановлен|unidentified",
    "other": r"приостан|заморож|не (?:вы)?пла[чт]и|не перечисля|suspend|frozen|do not pay|other\b",
}


class Hold(NamedTuple):
    reason: HoldReason
    note: str = ""

    def __str__(self) -> str:
        title = _(HOLD_REASONS.get(self.reason, ""))
        if not title:
            return self.note
        if not self.note or (self.note.isalpha() and self.reason == reason_in(self.note) != "other"):
            return title
        says_it = self.reason == "other" or self.note.casefold().startswith(title.casefold())
        return self.note if says_it else f"{title}: {self.note}"


def reason_in(text: str) -> HoldReason | None:
    return next((reason for reason, words in _WORDS.items() if re.search(rf"\b(?:{words})", text.casefold())), None)


def hold_for(text: str) -> Hold:
    """From a list's mark, or a script's words."""
    return Hold(reason_in(text) or "other", text)


def holds_text(holds: Iterable[Hold]) -> str:
    return "; ".join(map(str, holds))
