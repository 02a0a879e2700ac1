"""Putting a doubt to the user."""

import hashlib
from collections.abc import Iterable, Mapping
from typing import Any

from bondoffice.core.common.problems import Problem
from bondoffice.readers.lists.model import Question, Reading
from bondoffice.readers.lists.words.vocabulary import ALARM


def digest(about: Iterable[object]) -> str:
    return hashlib.sha256("\0".join(map(str, about)).encode(errors="replace")).hexdigest()[:16]


class Asker:
    def __init__(self, reading: Reading[Any], answers: Mapping[str, str]) -> None:
        self._reading, self._answers = reading, answers

    def ask(
        self, about: Iterable[object], problem: Problem, options: Mapping[str, str], column: int | None = None
    ) -> str:
        """The user's answer. Without one it is "", and the problem stands."""
        texts = list(map(str, about))
        key, grave = digest(texts), any(map(ALARM.search, texts))
        answer = self._answers.get(key, "")
        if answer not in options:
            answer = ""
        if not any(asked.key == key for asked in self._reading.questions):
            self._reading.questions.append(Question(key, problem, tuple(options.items()), answer, column, grave))
        if not answer:
            self._reading.problems.append(problem)
        return answer
