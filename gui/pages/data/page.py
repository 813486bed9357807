"""The Data page: it turns what is done in its tables into undoable edits."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QStackedLayout, QTabWidget, QVBoxLayout, QWidget

from core.history.fleet import Event, Fleet
from core.project import editing
from core.project.editing import Edits
from core.project.edits import ChangeSystem
from core.project.listing import (
    EVENT_NAMES,
    ListedColumn,
    Listing,
    Order,
    Role,
    list_events,
    list_systems,
)
from core.project.sheet import EventSheet
from core.project.typed import typed_number
from core.report.account import fates, further_notes
from core.runtime import wording
from core.runtime.errors import InputError
from core.selection.selection import Selection
from gui import theme
from gui.dialogs.waiting import QUICK_ROWS
from gui.jobs import JobRunner
from gui.pages.data.event_entry import EventEntry
from gui.pages.data.import_notes import ImportNotes
from gui.pages.data.table import ListingView
from gui.results import EmptyState, JobProgress, Notice, scrolling, stacked
from gui.workspace import Workspace

_NOTES_TAB = 2


@dataclass(frozen=True)
class _View:
    events: Listing
    systems: Listing


class DataPage(QWidget):
    def __init__(self, workspace: Workspace):
        super().__init__()
        self.workspace, self.runner = workspace, JobRunner(self)
        self._view: _View | None = None
        self._is_behind = True
        self._row_to_show: int | None = None
        self.entry, self.notes = EventEntry(), ImportNotes()
        self.events, self.systems = ListingView("Events"), ListingView("Assets")
        self.finding, self.count = theme.label(role="strong"), theme.label(role="small")
        self.notice, self.tabs = Notice(), QTabWidget()
        self.exclude_button, self.include_button = QPushButton("E&xclude"), QPushButton("&Include again")
        self._lay_out()

        self.entry.submitted.connect(self._add_event)
        self.events.edited.connect(self._edit_event)
        self.systems.edited.connect(self._edit_system)
        for table in (self.events, self.systems):
            table.order_changed.connect(self._relist)
            table.exclusion_requested.connect(self._exclude_selected)
            table.selectionModel().selectionChanged.connect(self._describe_table)
        self.exclude_button.clicked.connect(lambda: self._exclude_selected(True))
        self.include_button.clicked.connect(lambda: self._exclude_selected(False))
        self.tabs.currentChanged.connect(self._describe_table)
        self.tabs.currentChanged.connect(lambda: self.notice.say(""))
        self.runner.finished.connect(self._show)
        self.runner.refused.connect(self._complain)
        workspace.fleet_changed.connect(self._follow_data)

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_behind:
            self._follow_data()

    def _lay_out(self) -> None:
        events, systems = QWidget(), QWidget()
        advice = (
            "An asset is watched from its entry age to its end age. Retired means that it left service "
            "then, and not only the records."
        )
        stacked(events, self.events, self.entry).setContentsMargins(0, 8, 0, 0)
        stacked(systems, self.systems, theme.label(advice, "small")).setContentsMargins(0, 8, 0, 0)
        self.tabs.addTab(events, "Events")
        self.tabs.addTab(systems, "Assets")
        self.tabs.addTab(scrolling(self.notes), "Import notes")
        self._buttons = QWidget()
        buttons = QHBoxLayout(self._buttons)
        buttons.setContentsMargins(0, 0, 0, 4)
        for button, icon in (
            (self.exclude_button, "mdi6.eye-off-outline"),
            (self.include_button, "mdi6.restore"),
        ):
            theme.set_role(button, "flat")
            button.setIcon(theme.icon(icon, "accent"))
            buttons.addWidget(button)
        self.tabs.setCornerWidget(self._buttons)

        self._content = QWidget()
        top, right = QHBoxLayout(), QVBoxLayout(self._content)
        top.addWidget(theme.label("Data", "title", wrap=False), 1)
        top.addWidget(JobProgress(self.runner, "Sorting and filtering"))
        right.setContentsMargins(16, 8, 14, 6)
        right.setSpacing(6)
        right.addLayout(top)
        right.addWidget(self.finding)
        right.addWidget(self.tabs, 1)
        right.addWidget(self.notice)
        right.addWidget(self.count)

        self._empty = EmptyState(
            "No data yet", "Open a file, paste from a spreadsheet or type in a history.", "mdi6.table"
        )
        start = QPushButton("Go to Start")
        theme.set_role(start, "primary")
        start.clicked.connect(lambda: self.workspace.page_requested.emit("start"))
        self._empty.add_button(start)
        self._stack = QStackedLayout(self)
        self._stack.addWidget(self._empty)
        self._stack.addWidget(self._content)

    def _follow_data(self) -> None:
        self._is_behind = not self.isVisible()
        self.runner.cancel()
        project = self.workspace.project
        self._stack.setCurrentWidget(self._content if project else self._empty)
        if self._is_behind or project is None:
            return
        self.notice.say("")
        self.finding.setText(_finding(project.fleet))
        self.notes.show_fleet(project.fleet)
        remarks = len(further_notes(project.fleet)) + len(fates(project.fleet.provenance))
        self.tabs.setTabText(_NOTES_TAB, f"Import notes ({remarks})" if remarks else "Import notes")
        self._relist()

    def _relist(self) -> None:
        if (project := self.workspace.project) is None:
            return
        sheet = project.data.sheet
        work = partial(_list, sheet, project.data.revision.filter, self.events.order, self.systems.order)
        if sheet.time.size > QUICK_ROWS:
            self.runner.start(work)
            return
        try:
            self._show(work())
        except InputError as error:
            self._complain(str(error))

    def _show(self, view: _View) -> None:
        if self._view is None or view.events.sheet is not self._view.events.sheet:
            self.entry.offer(view.events.sheet.names, view.events.sheet.imported.axis_label())
        self._view = view
        self.events.show_listing(view.events)
        self.systems.show_listing(view.systems)
        if self._row_to_show is not None:
            self.events.go_to(self._row_to_show, 1)
        self._row_to_show = None
        self._describe_table()

    def _table(self) -> ListingView:
        return self.systems if self.tabs.currentIndex() else self.events

    def _describe_table(self) -> None:
        table = self._table()
        for part in (self._buttons, self.count):
            part.setVisible(self.tabs.currentIndex() != _NOTES_TAB)
        if (listing := table.listing) is None:
            return
        chosen = listing.excluded[table.selected_rows()]
        self.exclude_button.setEnabled(not chosen.all())
        self.include_button.setEnabled(bool(chosen.any()))
        text = wording.counted(listing.excluded.size, "row" if table is self.events else "asset")
        if self.workspace.project and self.workspace.project.data.revision.filter.is_active:
            self.count.setText(f"Showing the {listing.rows.size:,} of {text} that pass the filter.")
        else:
            self.count.setText(f"{text}. Double-click a cell to change it. Your file is never altered.")

    def _add_event(self) -> None:
        system, age, kind = self.entry.system.text().strip(), self.entry.age.text(), self.entry.kind.value

        def edits(sheet: EventSheet) -> Edits:
            made = editing.add_event(sheet, system, typed_number(age), kind)
            moves_end = kind is Event.END and system in sheet.names
            self._row_to_show = int(sheet.end_row[sheet.position(system)]) if moves_end else sheet.time.size
            return made

        if self._edit("new event", edits):
            self.workspace.announced.emit(
                f"Added for {system}: {EVENT_NAMES[kind].lower()} at {age.strip()}."
            )
            self.entry.age.clear()
            self.entry.age.setFocus()

    def _edit_event(self, field: ListedColumn, row: int, entered: str | bool) -> None:
        if isinstance(entered, bool):
            self._edit(_exclusion(not entered), lambda sheet: editing.exclude(sheet, [row], not entered))
        else:
            self._edit("change of an event", lambda sheet: _event_edits(sheet, field, row, entered))

    def _edit_system(self, field: ListedColumn, system: int, entered: str | bool) -> None:
        if field.role is Role.USED:
            self._edit(
                _exclusion(not entered), lambda sheet: editing.exclude_systems(sheet, [system], not entered)
            )
        else:
            self._edit("change of an asset", lambda sheet: _system_edits(sheet, field, system, entered))

    def _exclude_selected(self, excluded: bool) -> None:
        table = self._table()
        exclude = editing.exclude if table is self.events else editing.exclude_systems
        if rows := table.selected_rows().tolist():
            self._edit(_exclusion(excluded), lambda sheet: exclude(sheet, rows, excluded))

    def _edit(self, name: str, make: Callable[[EventSheet], Edits]) -> bool:
        project = self.workspace.project
        if project is None or self._view is None or self._view.events.sheet is not project.data.sheet:
            self._complain("The table is not up to date yet. Please make that change again.")
            self._relist()
            return False
        revision = project.data.revision
        try:
            if edits := make(project.data.sheet):
                self.workspace.revise(name, replace(revision, edits=revision.edits + edits))
        except InputError as error:
            self._row_to_show = None
            self._complain(f"{error} Nothing was changed.")
            return False
        return True

    def _complain(self, problem: str) -> None:
        self.notice.say(problem, "error")


def _list(sheet: EventSheet, chosen: Selection, events: Order, systems: Order) -> _View:
    return _View(list_events(sheet, chosen, events), list_systems(sheet, chosen, systems))


def _exclusion(excluded: bool) -> str:
    return "exclusion" if excluded else "inclusion"


def _event_edits(sheet: EventSheet, field: ListedColumn, row: int, text: str) -> Edits:
    if field.role is Role.VALUE:
        value = text if field.values.dtype == object or not text else typed_number(text) / field.factor
        return editing.set_value(sheet, row, field.column, None if value == "" else value)
    kinds = {name: kind for kind, name in EVENT_NAMES.items()}
    return editing.change_event(
        sheet,
        row,
        text if field.role is Role.SYSTEM else sheet.names[sheet.system[row]],
        typed_number(text) if field.role is Role.AGE else float(sheet.time[row]),
        kinds[text] if field.role is Role.EVENT else Event(sheet.event[row]),
    )


def _system_edits(sheet: EventSheet, field: ListedColumn, system: int, entered: str | bool) -> Edits:
    name = sheet.names[system]
    if isinstance(entered, bool):
        return (ChangeSystem(name, float(sheet.entry[system]), entered),)
    if field.role is Role.END:
        return editing.add_event(sheet, name, typed_number(entered), Event.END)
    return (ChangeSystem(name, typed_number(entered), bool(sheet.retired[system])),)


def _finding(fleet: Fleet) -> str:
    events = [wording.counted(fleet.failure_count, "failure")]
    events += [wording.counted(fleet.pm_count, "preventive job")] if fleet.pm_count else []
    unobserved = f" Not observed: {fleet.duration(float(fleet.unobserved.length.sum()))}."
    return (
        f"The analyses use {wording.listed(events)} on {wording.counted(fleet.system_count, 'asset')}, "
        f"watched for {fleet.duration(fleet.exposure)} in all.{unobserved * fleet.has_pauses}"
    )
