"""Field declarations. One list of them gives a form in the window and the wording of a printout."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

FieldKind = Literal["text", "long", "number", "date", "dates", "choice", "flag", "rows"]


@dataclass(frozen=True)
class Field:
    """Labels are untranslated. `span` is in sixths of the width; `hint` is the placeholder, or a list's Add button."""

    key: str
    label: str
    kind: FieldKind = "number"
    span: int = 3
    hint: str = ""
    default: Any = None
    choices: Mapping[Any, str] = field(default_factory=dict)
    when: Callable[[Mapping[str, Any]], object] | None = None
    fields: tuple["Field", ...] = ()
    presets: Mapping[str, Sequence[Mapping[str, Any]]] = field(default_factory=dict)  # ready-made rows, by title
    as_table: bool = False  # only its first row has captions
    one_line: bool = False  # a table whose fields share the width by their spans, however many they are


@dataclass(frozen=True)
class Section:
    title: str
    fields: tuple[Field, ...]
    folded: bool = False


def rows(key: str, label: str, add: str, *fields: Field, as_table: bool = False, one_line: bool = False) -> Field:
    return Field(key, label, "rows", 6, add, fields=fields, as_table=as_table or one_line, one_line=one_line)


def is_one_of(key: str, *values: object) -> Callable[[Mapping[str, Any]], bool]:
    return lambda form: form.get(key) in values


def lookup(data: Any, key: str) -> Any:
    """The value under a dotted key, or None."""
    for name in key.split("."):
        data = data.get(name) if isinstance(data, dict) else None
    return data
