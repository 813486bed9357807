"""Input widgets that leave the mouse wheel to the page."""

import math
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QSpinBox

from core.project.typed import typable, typed_number
from core.runtime import wording
from core.runtime.errors import InputError
from gui import theme

_WIDEST_LIST = 520


class ComboBox(QComboBox):
    """A choice among any Python values, which never widens its panel."""

    picked = Signal(object)
    """The user chose this value."""

    def __init__(self, name: str = "") -> None:
        super().__init__()
        self._options: list[tuple[Any, str]] = []
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self.setMaxVisibleItems(18)
        self.currentIndexChanged.connect(self._pick)

    @property
    def value(self) -> Any:
        return self._options[self.currentIndex()][0] if self.currentIndex() >= 0 else None

    def offer(self, options: Sequence[tuple[Any, str]], value: Any) -> None:
        """Show `value` among `options`, in silence."""
        self.blockSignals(True)
        if list(options) != self._options:
            self._options = list(options)
            self.clear()
            self.addItems([label for _, label in options])
        values = [each for each, _ in options]
        self.setCurrentIndex(values.index(value) if value in values else -1)
        self.blockSignals(False)
        self.setToolTip(theme.tooltip(self.currentText()) if len(self.currentText()) > 24 else "")

    def pick(self, value: Any) -> None:
        """Choose as the user would."""
        self.setCurrentIndex([each for each, _ in self._options].index(value))

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 24, _WIDEST_LIST))
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def _pick(self) -> None:
        self.picked.emit(self.value)


class SpinBox(QSpinBox):
    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setKeyboardTracking(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


class NumberEdit(QLineEdit):
    """Takes any magnitude, which a spin box does not. The number counts on Enter or on leaving the field."""

    entered = Signal(object)
    """A number within the limits, or None if the field is optional and was emptied."""
    problem_changed = Signal()

    def __init__(
        self,
        minimum: float = -math.inf,
        maximum: float = math.inf,
        *,
        above: bool = False,
        optional: bool = False,
    ) -> None:
        super().__init__()
        self._minimum, self._maximum, self._above, self._optional = minimum, maximum, above, optional
        self._value: float | None = None
        self.problem = ""
        self.editingFinished.connect(self.commit)

    def show_value(self, value: float | None) -> None:
        """What the user is typing, or has yet to correct, stays unless the value has changed."""
        if value != self._value:
            self._write(value)

    def commit(self) -> None:
        if self.text() == _written(self._value) and not self.problem:
            return
        try:
            value = self._read()
        except InputError as error:
            self._flag(str(error))
            return
        self._write(value)
        self.entered.emit(value)

    def _read(self) -> float | None:
        if self._optional and not self.text().strip():
            return None
        value = typed_number(self.text())
        if value < self._minimum or (self._above and value == self._minimum):
            least = wording.number(self._minimum)
            raise InputError(f"This must be {'more than' if self._above else 'at least'} {least}.")
        if value > self._maximum:
            raise InputError(f"This must be at most {wording.number(self._maximum)}.")
        return value

    def _write(self, value: float | None) -> None:
        self._value = value
        self.setText(_written(value))
        self._flag("")

    def _flag(self, problem: str) -> None:
        if problem != self.problem:
            self.problem = problem
            theme.set_role(self, "problem" if problem else "")
            self.problem_changed.emit()


def _written(value: float | None) -> str:
    return "" if value is None else typable(value, 10)
