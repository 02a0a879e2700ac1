"""The Issues page: the list, and in its place one issue or the editor."""

from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QCheckBox, QStackedLayout

from bondoffice.core.common.decoding import Plain
from bondoffice.i18n import _
from bondoffice.readers.issue_file import read_for_editing
from bondoffice.reports.issues.issue_list import issues_report
from bondoffice.services.book.desk import Desk
from bondoffice.services.duties.agenda import next_to_pay
from bondoffice.services.issues.issues import kept_document, kept_documents
from bondoffice.services.issues.templates import TEMPLATES
from bondoffice.services.ledger.past import is_archived
from bondoffice.ui.issues.editor import IssueEditor
from bondoffice.ui.issues.form_values import form_values, terms_values
from bondoffice.ui.issues.view import IssueView
from bondoffice.ui.moving_in.actions import compare_with_exchange, ways_in
from bondoffice.ui.page import Navigator, Page
from bondoffice.ui.widgets.basics import MARGINS, Handler, button, column, empty_state, holding, label, menu_button, row
from bondoffice.ui.widgets.messages import ask_open, guarded
from bondoffice.ui.widgets.runner import run
from bondoffice.ui.widgets.table import ReportTable

_AS_BUTTONS = 4


class IssuesPage(Page):
    def __init__(self, desk: Desk, navigator: Navigator) -> None:
        super().__init__(desk, navigator)
        self.view: IssueView | None = None
        self.editor: IssueEditor | None = None
        self._archive = QCheckBox(_("Show the archive"))
        self._archive.toggled.connect(lambda: guarded(self, self.refresh))
        self.table = ReportTable(label(_("Double-click an issue to open it."), "muted"), self._archive)
        self.table.opened.connect(self.show_issue)
        self.new_button = menu_button(_("New issue"), self._starts, "primary")
        self._empty = empty_state(
            _("No issues yet"),
            _("Choose the kind of issue closest to yours. Every term can be changed afterwards."),
            *(
                button(*entry, "" if place else "primary")
                for place, entry in enumerate(self._templates()[:_AS_BUTTONS])
            ),
            menu_button(_("Another kind"), lambda: self._templates()[_AS_BUTTONS:]),
            below=[button(*entry, "link") for entry in ways_in(navigator)],
        )
        self._compare = button(
            _("Compare with the exchange…"), lambda: compare_with_exchange(self, desk, desk.issues())
        )
        top = row(label(_("Issues"), "title"), None, self._compare, self.new_button)
        self._list = holding(column(top, (self.table, 1), (self._empty, 1), margins=MARGINS))
        self._stack = QStackedLayout(self)
        self._stack.addWidget(self._list)

    def refresh(self) -> None:
        issues = self.desk.issues()
        if self.view and self.view.issue_id not in (issue.id for issue in issues):
            self._drop_view()
        if self.view:
            self.view.update_if_stale()
        else:
            archived = {issue.id for issue in issues if is_archived(self.desk, issue.id)}
            shown = [issue for issue in issues if self._archive.isChecked() or issue.id not in archived]
            coming = [next_to_pay(self.desk, issue) for issue in shown]
            self.table.set_report(issues_report(shown, coming, self.desk.today, archived))
            self._archive.setVisible(bool(archived))
            self.table.setVisible(bool(issues))
            self._empty.setVisible(not issues)
            self._compare.setVisible(any(issue.terms.isin for issue in issues))
        self._stack.setCurrentWidget(self.editor or self.view or self._list)

    def _templates(self) -> list[tuple[str, Handler]]:
        return [(_(name), partial(self._from_template, data)) for name, data in TEMPLATES.items()]

    def _starts(self) -> list[tuple[str, Handler] | None]:
        entries: list[tuple[str, Handler] | None] = [*self._templates()]
        entries += [None, *ways_in(self.navigator)]
        entries += [
            (_("From pasted text"), lambda: self.open_document(paste=True)),
            (_("From an issue file…"), self.open_file),
        ]
        if issue_id := self.table.current_key():
            entries.append((_("A copy of the selected issue"), partial(self.copy, issue_id)))
        return entries

    def open_file(self, path: Path | None = None) -> None:
        if path := path or ask_open(self, _("Open an issue file"), f"{_('Issue files')} (*.toml)"):
            self.edit(terms_values(read_for_editing(path)))

    def open_spreadsheet(self, path: Path | None = None) -> None:
        from bondoffice.ui.moving_in.spreadsheet import import_spreadsheet

        if self._leave_editor() and import_spreadsheet(self, self.desk, path):
            self.show_issue(None)
            self.navigator.open_page("today")

    def open_listing(self) -> None:
        from bondoffice.ui.issues.by_isin import ask_listing, listing_editor

        editor = listing_editor(self, self.desk, ask_listing(self))
        if self._leave_editor():
            self._show_editor(editor)

    def open_document(
        self, path: Path | None = None, issue_id: int | None = None, *, paste: bool = False, kept: bool = False
    ) -> None:
        """Draft a new issue, add to the draft that is open, or check an existing issue."""
        from bondoffice.readers.document import Document, read_draft
        from bondoffice.ui.issues.document_editor import DocumentEditor, ask_document, paste_document

        if kept and issue_id:
            documents = [Document(*kept_document(self.desk, key)) for key in kept_documents(self.desk, issue_id)]
        else:
            documents = [paste_document() if paste else ask_document(self, path)]
        if isinstance(self.editor, DocumentEditor):
            self.editor.add_document(documents[0])
            return
        draft = run(self, _("Working…"), lambda: read_draft(documents))
        values = terms_values(self.desk.issue(issue_id).terms) if issue_id else form_values(draft.data())
        if self._leave_editor():
            self._show_editor(DocumentEditor(self.desk, documents, draft, values, issue_id))

    def copy(self, issue_id: int) -> None:
        own = ("series", "isin", "registration_number", "overrides", "note")
        self.edit(
            {key: value for key, value in terms_values(self.desk.issue(issue_id).terms).items() if key not in own}
        )

    def new(self) -> None:
        self._from_template(next(iter(TEMPLATES.values())))

    def _from_template(self, data: Plain) -> None:
        if self._leave_editor():
            self._show_editor(IssueEditor(self.desk, form_values(data), fresh=True))

    def edit(self, values: Plain, issue_id: int | None = None) -> None:
        if self._leave_editor():
            self._show_editor(IssueEditor(self.desk, values, issue_id))

    def _show_editor(self, editor: IssueEditor) -> None:
        self.editor = editor
        editor.closed.connect(self._editor_closed)
        self._stack.addWidget(editor)
        self._stack.setCurrentWidget(editor)
        editor.form.input("issuer").setFocus()

    def _editor_closed(self, issue_id: int | None) -> None:
        self._drop_editor()
        self.show_issue(issue_id)

    def _leave_editor(self) -> bool:
        if not self.may_close():
            return False
        self._drop_editor()
        return True

    def _drop_editor(self) -> None:
        if self.editor:
            self._stack.removeWidget(self.editor)
            self.editor.hide()
            self.editor.deleteLater()
            self.editor = None

    def _drop_view(self) -> None:
        if self.view:
            self._stack.removeWidget(self.view)
            self.view.deleteLater()
            self.view = None

    def show_issue(self, issue_id: int | None, tab: str = "", about: str | int | None = None) -> None:
        """None goes back to the list."""
        if not self._leave_editor():
            return
        if self.view and self.view.issue_id != issue_id:
            self._drop_view()
        if issue_id and not self.view:
            self.view = IssueView(self.desk, self.navigator, issue_id)
            self.view.left.connect(lambda: self.show_issue(None))
            self.view.checked.connect(lambda kept: guarded(self, lambda: self.open_document(None, issue_id, kept=kept)))
            self.view.copied.connect(lambda: self.copy(issue_id))
            self.view.edited.connect(lambda: self.edit(terms_values(self.desk.issue(issue_id).terms), issue_id))
            self._stack.addWidget(self.view)
        self.refresh()
        if self.view and tab:
            opened: Any = self.view.tabs.open(tab)
            if about:
                opened.choose_about(about)

    def may_close(self) -> bool:
        return self.editor is None or self.editor.may_close()
