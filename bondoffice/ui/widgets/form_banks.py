"""Filling in a bank's name, town and correspondent account as its БИК is typed."""

from collections import defaultdict
from collections.abc import Callable

from PySide6.QtCore import QObject

from bondoffice.core.common.identifiers import bic_problem
from bondoffice.core.parties.banks import Bank, bank_in_full
from bondoffice.ui.widgets.inputs import TextInput

FindBank = Callable[[str], Bank | None]


class BankFiller(QObject):
    def __init__(self, bic: TextInput, name: TextInput, corr_account: TextInput, find: FindBank) -> None:
        super().__init__(bic)
        self._bic, self._parts, self._find = bic, (name, corr_account), find
        # The user's own text, by the БИК that stood in the form. What is typed ahead of a БИК is under "".
        self._own: dict[str, dict[TextInput, str]] = defaultdict(dict)
        self._filled: set[TextInput] = set()
        bic.textEdited.connect(self._fill)
        for part in self._parts:
            part.textEdited.connect(self._note_typing)

    def _whole_bic(self) -> str:
        return "" if bic_problem(self._bic.value()) else self._bic.value()

    def start_over(self) -> None:
        """The values that a form is given count as the user's own."""
        self._own.clear()
        self._filled.clear()
        self._own[self._whole_bic()] = {part: part.value() for part in self._parts}

    def _note_typing(self) -> None:
        part = next(part for part in self._parts if part is self.sender())
        self._own[self._whole_bic()][part] = part.value()
        self._filled.discard(part)

    def _fill(self) -> None:
        if not (bic := self._whole_bic()):
            return
        own, known = self._own[bic], self._find(bic)
        own.update({part: text for part, text in self._own.pop("", {}).items() if text})
        for part, text in zip(
            self._parts, (bank_in_full(known), known.corr_account) if known else ("", ""), strict=True
        ):
            if own.get(part):
                part.set_value(own[part])
                self._filled.discard(part)
            elif known or part in self._filled:  # one bank's name is not left under another's БИК
                part.set_value(text)
                self._filled.add(part)
