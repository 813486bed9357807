"""A widget for each kind of field."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QAction, QMouseEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QMenu,
    QSizePolicy,
    QWidget,
)

from gui import theme
from gui.forms.fields import Choice, Context, Field, Flag, Number, OptionalNumber, Pairs, Several, Text, Whole
from gui.forms.inputs import ComboBox, NumberEdit, SpinBox
from gui.results.pieces import stacked

Kind = TypeVar("Kind", bound=Field)

_MOST_ROWS = 8
_CHECKED, _UNCHECKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class Editor(QWidget, Generic[Kind]):
    """A label, a control and a hint. Subclasses make the control, and show a value in it."""

    edited = Signal(str, object)

    def __init__(self, field: Kind, control: QWidget) -> None:
        super().__init__()
        self.field, self.control = field, control
        self.title, self.hint = theme.label(field.label), theme.label(role="small")
        self._advice = ""
        control.setAccessibleName(field.label)
        self.row = QHBoxLayout()
        self.row.addWidget(control, 1)
        stacked(self, self.title, self.hint, spacing=3).insertLayout(1, self.row)

    @property
    def problem(self) -> str:
        """What is wrong with something typed here, which therefore has not been taken."""
        return next((edit.problem for edit in self.findChildren(NumberEdit) if edit.problem), "")

    def refresh(self, context: Context) -> None:
        reason = context.resolve(self.field.disabled, "")
        self.control.setEnabled(not reason)
        self.title.setEnabled(not reason)
        self._advice = reason or context.resolve(self.field.help, "")
        self.show_value(getattr(context.settings, self.field.name), context)
        self.control.setAccessibleDescription(self._advice)
        self._show_hint()

    def show_value(self, value: Any, context: Context) -> None:
        raise NotImplementedError

    def on_offer(self, value: Any, context: Context) -> Any:
        """`value`, less whatever other settings have taken off the list of choices."""
        return value

    def _edit(self, value: Any) -> None:
        self.edited.emit(self.field.name, value)

    def _show_hint(self) -> None:
        self.hint.setText(self.problem or self._advice)
        theme.set_role(self.hint, "problem" if self.problem else "small")
        self.hint.setVisible(bool(self.hint.text()))


class ChoiceEditor(Editor[Choice]):
    control: ComboBox

    def __init__(self, field: Choice) -> None:
        super().__init__(field, ComboBox())
        self.control.picked.connect(self._edit)

    def show_value(self, value: Any, context: Context) -> None:
        self.control.offer(_including(context.options(self.field.options), [value]), value)

    def on_offer(self, value: Any, context: Context) -> Any:
        offered = [each for each, _ in context.options(self.field.options)]
        default = getattr(type(context.settings)(), self.field.name)
        # A fixed list lacks a value only when a script or the command line chose it, and then it stands.
        if value in offered or not callable(self.field.options):
            return value
        return default if default in offered or not offered else offered[0]


class FlagEditor(Editor[Flag]):
    control: QCheckBox

    def __init__(self, field: Flag) -> None:
        super().__init__(field, QCheckBox())
        # A check box cannot wrap its own text.
        self.row.setStretch(0, 0)
        self.row.setSpacing(0)
        self.row.setAlignment(self.control, Qt.AlignmentFlag.AlignTop)
        self.row.addWidget(self.title, 1)
        self.control.clicked.connect(self._edit_flag)

    def show_value(self, value: bool, context: Context) -> None:
        self.control.setChecked(value)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self.title.geometry().contains(
            event.position().toPoint()
        ):
            self.control.click()

    def _edit_flag(self) -> None:
        self._edit(self.control.isChecked())


class TextEditor(Editor[Text]):
    control: QLineEdit

    def __init__(self, field: Text) -> None:
        super().__init__(field, QLineEdit())
        self._shown = ""
        self.control.editingFinished.connect(self._edit_text)
        if field.suggestions:
            self._menu = QMenu(self)
            for suggestion in field.suggestions:
                self._menu.addAction(theme.caption(suggestion)).setData(suggestion)
            self._menu.triggered.connect(self._take_suggestion)
            opener = self.control.addAction(
                theme.icon("mdi6.chevron-down"), QLineEdit.ActionPosition.TrailingPosition
            )
            opener.triggered.connect(self._suggest)

    def show_value(self, value: str | None, context: Context) -> None:
        self.control.setPlaceholderText(context.resolve(self.field.placeholder, ""))
        if not self.control.isModified():
            self._shown = value or ""
            self.control.setText(self._shown)

    def _edit_text(self) -> None:
        self.control.setModified(False)
        if self.control.text() != self._shown:
            self._shown = self.control.text()
            self._edit(self._shown)

    def _suggest(self) -> None:
        self._menu.setMinimumWidth(self.control.width())
        self._menu.popup(self.control.mapToGlobal(self.control.rect().bottomLeft()))

    def _take_suggestion(self, action: QAction) -> None:
        self.control.setText(action.data())
        self._edit_text()


class NumberEditor(Editor[Number]):
    control: NumberEdit

    def __init__(self, field: Number) -> None:
        optional = isinstance(field, OptionalNumber)
        super().__init__(
            field, NumberEdit(field.minimum, field.maximum, above=field.above, optional=optional)
        )
        self._unit = theme.label(role="muted", wrap=False)
        self.row.addWidget(self._unit)
        is_whole = isinstance(field, OptionalNumber) and field.is_whole
        self.control.entered.connect(self._edit_whole if is_whole else self._edit)
        self.control.problem_changed.connect(self._show_hint)

    def _edit_whole(self, value: float | None) -> None:
        self._edit(None if value is None else round(value))

    def show_value(self, value: float | None, context: Context) -> None:
        self.control.show_value(value)
        self._unit.setText(context.resolve(self.field.unit, ""))
        self._unit.setVisible(bool(self._unit.text()))
        if isinstance(self.field, OptionalNumber):
            self.control.setPlaceholderText(context.resolve(self.field.placeholder, ""))


class WholeEditor(Editor[Whole]):
    control: SpinBox

    def __init__(self, field: Whole) -> None:
        super().__init__(field, SpinBox())
        self.control.setRange(field.minimum, field.maximum)
        self.control.setSingleStep(field.step)
        self.control.valueChanged.connect(self._edit)

    def show_value(self, value: int, context: Context) -> None:
        if value != self.control.value():
            with QSignalBlocker(self.control):
                self.control.setValue(min(value, self.field.maximum))


class SeveralEditor(Editor[Several]):
    control: QListWidget

    def __init__(self, field: Several) -> None:
        super().__init__(field, QListWidget())
        self._options: list[tuple[Any, str]] = []
        self._ticked: list[Any] = []
        self.control.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.control.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.control.setMinimumWidth(1)
        self.control.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.control.itemClicked.connect(self._click)
        self.control.itemChanged.connect(self._edit_ticks)
        self.control.itemPressed.connect(self._note_ticks)

    def show_value(self, value: tuple[Any, ...], context: Context) -> None:
        options = _including(context.options(self.field.options), value)
        with QSignalBlocker(self.control):
            if options != self._options:
                self._options = options
                self.control.clear()
                for _, label in options:
                    QListWidgetItem(label, self.control).setToolTip(theme.tooltip(label))
            for row, (each, _) in enumerate(options):
                self.control.item(row).setCheckState(_CHECKED if each in value else _UNCHECKED)
        self.control.ensurePolished()
        self.control.setFixedHeight(
            max(self.control.sizeHintForRow(0), 0) * min(len(options), _MOST_ROWS) + 4
        )
        self.control.setVisible(bool(options))
        if not options and self.control.isEnabled():
            self._advice = self.field.empty

    def on_offer(self, value: tuple[Any, ...], context: Context) -> tuple[Any, ...]:
        offered = [each for each, _ in context.options(self.field.options)]
        return tuple(each for each in value if each in offered)

    def _ticks(self) -> list[Any]:
        return [
            each
            for row, (each, _) in enumerate(self._options)
            if self.control.item(row).checkState() == _CHECKED
        ]

    def _note_ticks(self) -> None:
        self._ticked = self._ticks()

    def _click(self, item: QListWidgetItem) -> None:
        """Qt ticks an item only for a click on its box. A click on its text should do as well."""
        if self._ticks() == self._ticked:
            item.setCheckState(_UNCHECKED if item.checkState() == _CHECKED else _CHECKED)

    def _edit_ticks(self) -> None:
        self._edit(tuple(self._ticks()))


class PairsEditor(Editor[Pairs]):
    def __init__(self, field: Pairs) -> None:
        super().__init__(field, QWidget())
        self.inputs: dict[str, ComboBox | NumberEdit] = {}
        self._names: list[tuple[str, str]] = []
        self._given: dict[str, Any] = {}
        self._grid = QFormLayout(self.control)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(4)
        self._grid.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

    def show_value(self, value: tuple[tuple[str, Any], ...], context: Context) -> None:
        self._given = dict(value)
        names = _including(context.options(self.field.names), self._given)
        if names != self._names:
            self._build(names)
        for name, control in self.inputs.items():
            given = self._given.get(name)
            if isinstance(control, NumberEdit):
                control.show_value(given)
            else:
                control.offer(
                    _including([(None, self.field.placeholder), *self._choices(name, context)], [given]),
                    given,
                )
        self.title.setVisible(bool(names))
        self._advice = self._advice if names else ""

    def on_offer(self, value: tuple[tuple[str, Any], ...], context: Context) -> tuple[tuple[str, Any], ...]:
        offered = dict(context.options(self.field.names))
        return tuple(pair for pair in value if pair[0] in offered)

    def _choices(self, name: str, context: Context) -> list[tuple[Any, str]]:
        is_offered = name in dict(context.options(self.field.names))
        if self.field.values is None or context.data is None or not is_offered:
            return []
        return context.options(self.field.values(context.data, context.settings, name))

    def _build(self, names: list[tuple[str, str]]) -> None:
        while self._grid.rowCount():
            taken = self._grid.takeRow(0)
            for old in filter(None, (taken.labelItem.widget(), taken.fieldItem.widget())):
                old.blockSignals(True)
                old.setParent(None)
                old.deleteLater()
        self._names, self.inputs = names, {}
        for name, label in names:
            control: ComboBox | NumberEdit
            if self.field.values:
                control = ComboBox()
                control.picked.connect(partial(self._edit_pair, name))
            else:
                control = NumberEdit(optional=True)
                control.setPlaceholderText(self.field.placeholder)
                control.entered.connect(partial(self._edit_pair, name))
                control.problem_changed.connect(self._show_hint)
            control.setAccessibleName(f"{self.field.label}: {label}")
            title = theme.label(
                self.fontMetrics().elidedText(label, Qt.TextElideMode.ElideMiddle, 130), "muted", wrap=False
            )
            title.setToolTip(theme.tooltip(label))
            self._grid.addRow(title, control)
            self.inputs[name] = control

    def _edit_pair(self, name: str, value: Any) -> None:
        given = self._given | {name: value}
        self._edit(tuple((each, given[each]) for each, _ in self._names if given.get(each) is not None))


def editor_for(field: Field) -> Editor[Any]:
    return _EDITORS[type(field)](field)


def _including(options: list[tuple[Any, str]], values: Iterable[Any]) -> list[tuple[Any, str]]:
    """A stored value that is no longer offered must still be seen, since the analysis will use it."""
    offered = [each for each, _ in options]
    return options + [(each, "" if each is None else str(each)) for each in values if each not in offered]


_EDITORS: dict[type[Field], Callable[[Any], Editor[Any]]] = {
    Choice: ChoiceEditor,
    Flag: FlagEditor,
    Text: TextEditor,
    Number: NumberEditor,
    OptionalNumber: NumberEditor,
    Whole: WholeEditor,
    Several: SeveralEditor,
    Pairs: PairsEditor,
}
