import dataclasses
import doctest
import re
import shlex
import typing

import pytest
from click.testing import CliRunner

from bondoffice.cli import main
from bondoffice.core.terms.issue_terms import Terms
from scripts.messages import read_catalogue
from tests.support import ROOT

DOCS = ROOT / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


def block(page, language):
    return blocks(page, language)[0]


def test_the_examples_print_what_they_show(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "issue.toml").write_text(block("issue-file.md", "toml"), "utf-8")
    (tmp_path / "holders.csv").write_text(block("commands.md", "csv"), "utf-8")
    for example in block("commands.md", "console").split("$ bondoffice ")[1:]:
        command, _break, shown = example.partition("\n")
        assert CliRunner().invoke(main, shlex.split(command)).stdout == shown
    session = doctest.DocTestParser().get_doctest("".join(blocks("commands.md", "pycon")), {}, "API", None, 0)
    assert doctest.DocTestRunner().run(session).failed == 0


def keys(kind):
    for name, hint in typing.get_type_hints(kind).items():
        yield name
        for inner in (hint, *typing.get_args(hint)):
            yield from keys(inner) if dataclasses.is_dataclass(inner) else ()


def test_every_key_and_command_is_documented():
    text = (DOCS / "issue-file.md").read_text("utf-8") + (DOCS / "commands.md").read_text("utf-8")
    assert [name for name in (*keys(Terms), *main.commands) if not re.search(rf"`\[*{name}\b", text)] == []


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(DOCS.glob("*.md"))], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"]\(([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize(("page", "side"), [("guide.md", "id"), ("guide.ru.md", "string")])
def test_the_guides_name_buttons_that_exist(page, side):
    labels = "\n".join(str(getattr(message, side)).replace("&", "") for message in read_catalogue())
    bold = re.findall(
        r"(?<!- )\*\*([^*\n]+)\*\*(?<!:\*\*)", re.sub(r"(?m)^- \*\*.*?\*\*", "", (DOCS / page).read_text("utf-8"))
    )
    assert [name for text in bold for name in text.split(" → ") if name != "⋯" and name not in labels] == []
