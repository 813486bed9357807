"""Handing a file or folder to the program that the user's desktop has for it."""

import sys
from pathlib import Path

from PySide6.QtCore import QProcess, QProcessEnvironment, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QWidget

from gui.dialogs import messages


def open_outside(parent: QWidget, path: Path) -> None:
    if getattr(sys, "frozen", False) and sys.platform == "linux":
        started = _open_without_the_bundle(path)
    else:
        started = QDesktopServices.openUrl(QUrl.fromLocalFile(path))
    if not started:
        messages.tell(parent, "No program was found to open it", f"You will find it at “{path}”.")


def _open_without_the_bundle(path: Path) -> bool:
    """A viewer that inherited the bundle's search paths would load our Qt in place of its own."""
    variables = QProcessEnvironment.systemEnvironment()
    for name in ("LD_LIBRARY_PATH", "QT_PLUGIN_PATH", "QML2_IMPORT_PATH"):
        variables.remove(name)
    if own := variables.value("LD_LIBRARY_PATH_ORIG"):
        variables.insert("LD_LIBRARY_PATH", own)
    process = QProcess()
    process.setProgram("xdg-open")
    process.setArguments([str(path.absolute())])
    process.setProcessEnvironment(variables)
    return bool(process.startDetached())
