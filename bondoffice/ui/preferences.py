"""This user's own choices, kept outside any book: language, theme, recent books and layout."""

from pathlib import Path

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QSettings, QTranslator

from bondoffice import i18n
from bondoffice.paths import home


class _QtWords(QTranslator):
    """Qt's catalogue lacks the file dialog's labels that have a shortcut letter."""

    def translate(self, context: str, source: str, disambiguation: str | None = None, n: int = -1) -> str:
        found = super().translate(context, source, disambiguation, n)
        return found or super().translate(context, source.replace("&", ""), disambiguation, n) or source


def preferences() -> QSettings:
    return QSettings(str(home() / "preferences.ini"), QSettings.Format.IniFormat)


def preference(key: str, default: str = "") -> str:
    return str(preferences().value(key, default))


def recent_books() -> list[Path]:
    return [Path(line) for line in preference("recent").splitlines()]


def add_recent(path: Path) -> None:
    books = dict.fromkeys([path.resolve(), *recent_books()])
    preferences().setValue("recent", "\n".join(map(str, list(books)[:8])))


def speak(language: str) -> None:
    """Switch our messages and Qt's own; no language means the system's."""
    i18n.set_language(language or QLocale.system().uiLanguages()[0][:2])
    if application := QCoreApplication.instance():
        translator = application.findChild(QTranslator) or _QtWords(application)
        application.removeTranslator(translator)
        folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
        if i18n.language() == "ru" and translator.load("qtbase_ru", folder):
            application.installTranslator(translator)
