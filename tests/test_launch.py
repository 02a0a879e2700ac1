from pathlib import Path

import pytest

from bondoffice import launch


@pytest.fixture
def opened(monkeypatch):
    books = []
    monkeypatch.setattr("bondoffice.ui.app.open_window", lambda book, demo=False: books.append((book, demo)) or 0)
    return books


def launched(monkeypatch, *arguments):
    monkeypatch.setattr("sys.argv", ["bondoffice", *arguments])
    with pytest.raises(SystemExit) as end:
        launch.main()
    return end.value.code


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [((), (None, False)), (("мой.bondoffice",), (Path("мой.bondoffice"), False)), (("--demo",), (None, True))],
)
def test_the_window_opens_on_what_was_named(monkeypatch, opened, arguments, expected):
    assert (launched(monkeypatch, *arguments), opened) == (0, [expected])


def test_an_option_is_not_taken_for_a_book(monkeypatch, opened, capsys):
    assert (launched(monkeypatch, "--no-such.bondoffice"), opened) == (2, [])
    assert "--no-such" in capsys.readouterr().err
