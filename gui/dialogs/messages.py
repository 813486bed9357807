"""Message boxes whose text stays text."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from core.runtime import wording
from core.runtime.errors import Cancelled, InputError

Role = QMessageBox.ButtonRole


def message_box(parent: QWidget, headline: str, detail: str, icon: QMessageBox.Icon) -> QMessageBox:
    box = QMessageBox(icon, "Rocof", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(headline)
    box.setInformativeText(wording.without_options(detail))
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return box


def ask(parent: QWidget, headline: str, detail: str, answers: Mapping[str, Role]) -> Role:
    """The role of the chosen answer. The first is the default, and closing the box rejects."""
    icon = QMessageBox.Icon.Question if len(answers) > 1 else QMessageBox.Icon.Warning
    box = message_box(parent, headline, detail, icon)
    buttons = [box.addButton(text, role) for text, role in answers.items()]
    box.setDefaultButton(buttons[0])
    box.exec()
    box.deleteLater()
    return box.buttonRole(box.clickedButton()) if box.clickedButton() else Role.RejectRole


def tell(parent: QWidget, headline: str, detail: str) -> None:
    ask(parent, headline, detail, {"OK": Role.RejectRole})


@contextmanager
def refusals_shown(parent: QWidget, headline: str) -> Iterator[None]:
    """End the block with a message on bad input, and quietly if the user cancels."""
    try:
        yield
    except InputError as error:
        tell(parent, headline, str(error))
    except Cancelled:
        pass
