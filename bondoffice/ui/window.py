"""The main window: which book is open, in which language and theme."""

import shutil
from collections.abc import Callable
from contextlib import ExitStack, closing
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtWidgets import QApplication, QMainWindow

from bondoffice.core.common.problems import InputError
from bondoffice.files import scratch_folder
from bondoffice.i18n import _
from bondoffice.paths import SUFFIX, home
from bondoffice.ui import theme
from bondoffice.ui.preferences import add_recent, preference, preferences, recent_books, speak
from bondoffice.ui.sidebar import waiting_page
from bondoffice.ui.widgets import runner
from bondoffice.ui.widgets.messages import ask_open, ask_save, choose, guarded, show_error

# Whatever needs a book is imported where it is used, after the window is on screen.
if TYPE_CHECKING:
    from bondoffice.services.book.desk import Desk
    from bondoffice.ui.workspace import Workspace


def usual_book() -> Path:
    return home() / f"book{SUFFIX}"


class MainWindow(QMainWindow):
    def __init__(self, clock: Callable[[], date] = date.today) -> None:
        super().__init__()
        self._clock = clock
        self._scratch: Path | None = None
        self._workspace: Workspace | None = None
        speak(preference("language"))
        theme.apply(preference("theme", "system"))
        self.setWindowIcon(theme.icon("bondoffice"))
        self.setWindowTitle("BondOffice")
        self.setCentralWidget(waiting_page())
        self.menuBar().addMenu(_("&File"))
        self.setAcceptDrops(True)
        self.resize(1340, 720)
        self.restoreGeometry(QByteArray.fromHex(preference("geometry").encode()))
        self._watch = QTimer(self, interval=2000)
        self._watch.timeout.connect(lambda: guarded(self, self.catch_up))
        self._watch.start()
        self._checking = QTimer(self, interval=100)
        self._checking.timeout.connect(lambda: guarded(self, self._take_verdict))

    @property
    def workspace(self) -> "Workspace":
        assert self._workspace is not None
        return self._workspace

    @property
    def desk(self) -> "Desk":
        return self.workspace.desk

    def start(self, path: Path | None = None, *, demo: bool = False) -> bool:
        """Open the book asked for, else the last one, else the usual one. False if none would open."""
        if demo:
            return guarded(self, self.open_demo)
        from bondoffice.services.book.desk import is_in_a_backups_folder

        last = [book for book in recent_books() if not is_in_a_backups_folder(book)][:1]  # release 2 listed them too
        for candidate in dict.fromkeys(filter(None, (path, *last, usual_book()))):
            create = candidate in (path, usual_book())
            if guarded(self, lambda: self.open_book(candidate, create=create)) and self._workspace:  # noqa: B023
                return True
        while self._workspace is None:
            answer = choose(self, _("No book is open."), _("Open a book…"), _("New book…"))
            if answer is None:
                return False
            guarded(self, self.new_book if answer else self.choose_book)
        return True

    def _may_leave(self) -> bool:
        return self._workspace is None or self._workspace.may_close()

    def open_book(self, path: Path, *, create: bool = False) -> None:
        from bondoffice.services.book.desk import Damaged, Desk

        if not create and not path.is_file():
            raise InputError(_("There is no such book. Check that its drive is connected.")).within(path)
        if (self._workspace and path.resolve() == self.desk.book.path.resolve()) or not self._may_leave():
            return
        try:
            desk = runner.run(self, _("Opening the book…"), lambda: Desk(path, self._clock(), check_later=True))
        except Damaged as error:
            from bondoffice.services.upkeep.safety import restore
            from bondoffice.ui.safety import offer_last_good

            backup = offer_last_good(self, path, error)
            desk = runner.run(self, _("Working…"), lambda: restore(path, backup, self._clock()))
        self._take_up(desk)

    def _take_up(self, desk: "Desk") -> None:
        self._release()
        if not desk.book.origin:
            add_recent(desk.book.path)
        self._checking.start()
        self._install(desk)

    def _restore_open_backup(self) -> None:
        from bondoffice.services.upkeep.safety import restore_open_backup
        from bondoffice.ui.safety import choose_place

        book = choose_place(self, self.desk)
        self._take_up(runner.run(self, _("Working…"), lambda: restore_open_backup(self.desk, book)))

    def _take_verdict(self) -> None:
        """The day's backup waits for the check for damage."""
        from bondoffice.services.book.desk import Damaged

        if runner.busy() or QApplication.activeModalWidget() or (self._workspace and self.desk.book.being_checked):
            return
        self._checking.stop()
        if not self._workspace:
            return
        try:
            runner.run(self, _("Working…"), self.desk.book.require_sound)
        except Damaged as error:
            from bondoffice.ui.safety import offer_last_good

            self.workspace.notice.say(str(error), "bad")
            if not self.desk.book.read_only:
                self.restore(offer_last_good(self, self.desk.book.path, error))
        else:
            self._back_up()

    def _back_up(self, *, closing: bool = False) -> None:
        if self._workspace and not self._scratch and not runner.busy():
            try:
                runner.run(self, _("Saving…"), lambda: self.desk.back_up_daily(closing=closing))
            except InputError as error:
                show_error(self, InputError(_("Today's backup could not be made."), *error.problems))

    def restore(self, backup: Path) -> None:
        if not self._may_leave():
            return
        from bondoffice.services.book.desk import Desk
        from bondoffice.services.upkeep.safety import restore

        path, page, today = self.desk.book.path, self.workspace.current, self._clock()
        self.desk.on_change = lambda: None
        self.workspace.hide()
        self.desk.close()
        self._workspace = None
        opened: list[Desk] = []
        guarded(self, lambda: opened.append(runner.run(self, _("Working…"), lambda: restore(path, backup, today))))
        if opened or guarded(self, lambda: opened.append(Desk(path, today))):
            self._install(opened[0], page)
        elif not self.start():
            self.close()

    def open_demo(self, issuer: bool = False) -> None:
        from bondoffice.demo.book import fill_demo
        from bondoffice.demo.issuer import fill_issuers_demo
        from bondoffice.services.book.desk import Desk

        if not self._may_leave():
            return
        scratch = scratch_folder("demo")
        with ExitStack() as on_failure:
            on_failure.callback(shutil.rmtree, scratch, ignore_errors=True)
            desk = on_failure.enter_context(closing(Desk(scratch / f"demo{SUFFIX}", self._clock())))
            runner.run(self, _("Preparing the demo…"), lambda: (fill_issuers_demo if issuer else fill_demo)(desk))
            on_failure.pop_all()
        self._release()
        self._scratch = scratch
        self._install(desk)

    def choose_book(self) -> None:
        if path := ask_open(self, _("Open a book"), f"{_('Books')} (*{SUFFIX})"):
            self.open_book(path)

    def new_book(self) -> None:
        if path := ask_save(self, _("New book"), _("Book"), SUFFIX):
            if path.exists():
                raise InputError(_("A book is never overwritten. Choose another name, or open it.")).within(path)
            self.open_book(path, create=True)

    def prefer(self, key: str, value: str) -> None:
        """Change the language or the theme, and draw everything anew."""
        if self._may_leave():
            preferences().setValue(key, value)
            speak(preference("language"))
            theme.apply(preference("theme", "system"))
            self.desk.forget()
            self._install(self.desk, self.workspace.current)
        else:
            self._build_menus()

    def _build_menus(self) -> None:
        from bondoffice.ui.menus import build_menus

        build_menus(self, self.workspace, self)

    def _install(self, desk: "Desk", page: str = "today") -> None:
        from bondoffice.ui.workspace import Workspace

        caption = _("Demo: nothing is kept") if self._scratch else _("Book: {name}", name=desk.book.path.stem)
        self._workspace = Workspace(desk, caption)
        self._workspace.demo_wanted.connect(
            lambda issuer: guarded(self, lambda: self.open_demo(issuer)), Qt.ConnectionType.QueuedConnection
        )
        if desk.book.read_only:
            caption += " " + _("(read-only)")
            cure = _("Restore…"), lambda: QTimer.singleShot(0, self, lambda: guarded(self, self._restore_open_backup))
            self._workspace.notice.say(
                desk.book.read_only + " " + _("You can read and print, but not change anything."),
                "warn",
                *([cure] if desk.book.origin else []),
            )
        self.setWindowTitle(f"{caption} — BondOffice")
        self._build_menus()
        self._workspace.setParent(self)
        try:
            self._workspace.open_page(page)  # out of sight, or it would be laid out and painted empty first
        finally:
            self.setCentralWidget(self._workspace)
            self._workspace.show()

    def _release(self) -> None:
        if self._workspace:
            self._back_up(closing=True)
            self._workspace.hide()
            self.desk.on_change = lambda: None
            self.desk.close()
            self._workspace = None
        if self._scratch:
            shutil.rmtree(self._scratch, ignore_errors=True)
            self._scratch = None

    def catch_up(self) -> None:
        """With the clock and with colleagues. A dialog keeps what it shows, and its action checks that."""
        if not self._workspace or runner.busy() or QApplication.activeModalWidget() or QApplication.activePopupWidget():
            return
        if self.desk.book.is_free():
            self.desk.catch_up()
        if self.desk.today != self._clock():
            self.desk.today = self._clock()
            self.desk.forget()
            self._back_up()

    def dragEnterEvent(self, event: Any) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()) and bool(self._workspace))

    def dropEvent(self, event: Any) -> None:
        from bondoffice.file_kinds import kind_of_file

        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]

        def take() -> None:
            for path in paths:
                if path.suffix == SUFFIX or kind_of_file(path) == "book":
                    self.open_book(path)
                else:
                    self.workspace.take_file(path)

        # Deferred, or the program that the file is dragged from would hang until our dialogs close.
        QTimer.singleShot(0, self, lambda: guarded(self, take))

    def closeEvent(self, event: Any) -> None:
        if runner.busy() or not self._may_leave():
            event.ignore()
            return
        preferences().setValue("geometry", self.saveGeometry().toHex().toStdString())
        self._release()
