"""The collector may free a widget with no parent at any moment, even while Qt is listing its windows."""

from PySide6.QtWidgets import QApplication, QMainWindow, QTabWidget

from bondoffice.ui.sidebar import PAGES


def parentless():
    return [w for w in QApplication.topLevelWidgets() if w.parent() is None and not isinstance(w, QMainWindow)]


def test_every_widget_of_every_page_has_a_parent(user):
    before = parentless()
    user.start(demo=True)
    for name in PAGES:
        user.window.workspace.open_page(name)
        for tabs in user.visible(QTabWidget):
            for index in range(tabs.count()):
                tabs.setCurrentIndex(index)
    user.main_menu("New issue")
    assert [widget for widget in parentless() if widget not in before] == []
