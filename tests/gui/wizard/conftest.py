"""A user of the wizard."""

import pytest
from PySide6.QtCore import QMimeData, QPoint, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel

from gui.forms import FieldPanel
from gui.wizard import ImportWizard
from tests.core.importing.test_samples import SAMPLES


class User:
    """Each action waits for the wizard to catch up."""

    def __init__(self, wizard, qtbot, settle):
        self.wizard, self._qtbot, self.wait = wizard, qtbot, lambda: settle(wizard)
        self.wait()

    def click(self, button):
        assert button.isVisible()
        assert button.isEnabled()
        self._qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
        self.wait()

    def press(self, name):
        buttons = [each for each in self.wizard.findChildren(QAbstractButton) if each.isVisible()]
        self.click(next(each for each in buttons if name in each.text() or name in each.accessibleName()))

    def pick(self, box, value):
        assert box.isVisible()
        box.pick(value)
        self.wait()

    def field(self, name):
        editors = [panel.editors.get(name) for panel in self.wizard.step.findChildren(FieldPanel)]
        return next(editor.control for editor in editors if editor and not editor.isHidden())

    def type(self, name, text):
        assert self.field(name).isVisible()
        self.field(name).setFocus()
        self.field(name).setText(text)
        self._qtbot.keyClick(self.field(name), Qt.Key.Key_Return)
        self.wait()

    def name_codes(self, **meanings):
        self.press("Codes")
        for code, meaning in meanings.items():
            self.pick(self.wizard.codes.codes.row(code).choice, meaning)

    def select(self, line, slot, label):
        """On the card: open a slot's list, and click an option."""
        box = self.wizard.card.rows[line].controls[slot]
        self._qtbot.mouseClick(box, Qt.MouseButton.LeftButton)
        box.view().setCurrentIndex(box.model().index(box.findText(label), 0))
        self._qtbot.keyClick(box.view(), Qt.Key.Key_Return)
        self.wait()

    def tick(self, code, column=0):
        codes = self.wizard.card.codes
        index = codes.model.index([it.value for it in codes.model.codes].index(code), column)
        codes.table.scrollTo(index)
        place = codes.table.visualRect(index).center()
        self._qtbot.mouseClick(codes.table.viewport(), Qt.MouseButton.LeftButton, pos=place)
        self.wait()

    def gives(self, line):
        return self.wizard.card.rows[line].gives.text()

    def drop(self, path):
        content = QMimeData()
        content.setUrls([QUrl.fromLocalFile(str(path))])
        how = (Qt.DropAction.CopyAction, content, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
        for kind in (QDragEnterEvent, QDropEvent):
            QApplication.sendEvent(self.wizard, kind(QPoint(5, 5), *how))
        self.wait()

    def reads(self):
        return " | ".join(label.text() for label in self.wizard.findChildren(QLabel) if label.isVisible())

    def imports(self):
        self.click(self.wizard.import_button)
        fleet = self.wizard.fleet
        return {
            name: (
                fleet.time[fleet.failed & (fleet.system == system)].tolist(),
                fleet.time[fleet.maintained & (fleet.system == system)].tolist(),
                fleet.end[system],
            )
            for system, name in enumerate(fleet.names)
        }


@pytest.fixture
def opens(show, qtbot, settle):
    def opened(sample=None, **source):
        source = {"path": SAMPLES / sample} if sample else source
        return User(show(ImportWizard(**source), (1240, 690)), qtbot, settle)

    return opened
