"""Panels of fields that show a settings dataclass."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from gui import theme
from gui.forms.editors import Editor, editor_for
from gui.forms.fields import Context, Field, Group, Item
from gui.forms.inputs import NumberEdit
from gui.results.pieces import Fold, stacked

_SPACING = 12


class FieldPanel(QWidget):
    """Shows settings, and reports each edit without acting on it."""

    edited = Signal(str, object)

    def __init__(self, items: Sequence[Item], parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.editors: dict[str, Editor[Any]] = {}
        self._context = Context(None, None)
        self._boxes: list[tuple[QWidget, list[Editor[Any]]]] = []
        self._add(items, stacked(self, spacing=_SPACING))

    def show_settings(self, settings: Any, data: object | None) -> None:
        earlier = self._context.settings or type(settings)()
        self._context = Context(data, settings)
        for editor in self.editors.values():
            visible = self._context.resolve(editor.field.visible, True)
            if visible:
                editor.refresh(self._context)
            editor.setVisible(visible)
        for box, editors in self._boxes:
            names = [editor.field.name for editor in editors if not editor.isHidden()]
            box.setVisible(bool(names))
            changed = any(getattr(settings, name) != getattr(earlier, name) for name in names)
            if changed and isinstance(box, Fold):
                box.set_open(True)

    def commit(self) -> bool:
        """Take what is still being typed. False, with the focus there, if a field is unusable."""
        for edit in self.findChildren(NumberEdit):
            if edit.isVisibleTo(self) and edit.isEnabled():
                edit.commit()
                if edit.problem:
                    edit.setFocus()
                    return False
        return True

    def _add(self, items: Sequence[Item], column: QVBoxLayout) -> list[Editor[Any]]:
        added = []
        for item in items:
            if isinstance(item, Field):
                editor = self.editors[item.name] = editor_for(item)
                editor.edited.connect(self.edited)
                column.addWidget(editor)
                added.append(editor)
                continue
            box = QWidget()
            inner = stacked(box, spacing=_SPACING)
            if isinstance(item, Group):
                inner.setContentsMargins(0, 6, 0, 0)
                inner.addWidget(theme.label(item.title, "strong"))
            else:
                box = Fold(item.title, box)
            column.addWidget(box)
            within = self._add(item.items, inner)
            self._boxes.append((box, within))
            added += within
        return added


class Form(FieldPanel):
    """Turns each edit into new settings, dropping the choices that the edit has taken off offer."""

    changed = Signal(object)

    def __init__(self, items: Sequence[Item], parent: QWidget | None = None) -> None:
        super().__init__(items, parent)
        self.edited.connect(self._edit)

    def _edit(self, name: str, value: Any) -> None:
        data, before = self._context.data, self._context.settings
        if getattr(before, name) == value:
            return
        settings = replace(before, **{name: value})
        for other, editor in self.editors.items():
            context = Context(data, settings)
            if other != name and data is not None:
                settings = replace(settings, **{other: editor.on_offer(getattr(settings, other), context)})
        self.show_settings(settings, data)
        self.changed.emit(settings)
