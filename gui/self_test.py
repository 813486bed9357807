"""The checks of `rocof self-test`. Between them they load every part that a bundle could have lost."""

import math
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, QSettings, QStandardPaths, QTimer
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QApplication
from xlsxwriter import Workbook

import core
from core.analyses.registry import analysis, keys
from core.batch.dispatch import commands, load_command
from core.examples import EXAMPLES
from core.history.fleet import Fleet
from core.project import file as project_file
from core.project.project import Project
from core.report.composing import compose
from core.report.settings import ReportSettings
from core.report.workbook import write_workbook
from core.runtime import parallel
from gui import jobs
from gui.application import start_application
from gui.pages.registry import pages
from gui.pdf.service import save_pdf
from gui.window.help import manual_folder
from gui.window.main_window import MainWindow

_SYSTEMS, _FAILURES_EACH, _END = 6, 10, 1000.0
_PATIENCE_SECONDS = 300


class SelfTestError(Exception):
    """A check gave the wrong outcome."""


def checks(folder: Path) -> Iterator[str]:
    """Yields a line for each check that has passed. All files go into `folder`."""
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder))
    QStandardPaths.setTestModeEnabled(True)
    application = start_application()

    _load_everything()
    yield "found every command, analysis and example, the manual, the icon and a font"
    fleet = _import_workbook(folder / "pumps.xlsx")
    yield "imported a workbook"
    _fit(fleet)
    yield "fitted a model, and got the known answer"
    _bootstrap(fleet)
    yield "bootstrapped in worker processes, with the same limits as in one"
    project = _visit_pages(fleet)
    yield f"opened the window ({application.platformName()}) and each of its {len(pages())} pages"
    _save_and_report(project, folder)
    yield "saved and reopened a project, and wrote its PDF and workbook"


def _require(condition: object, fault: str) -> None:
    if not condition:
        raise SelfTestError(fault)


def _load_everything() -> None:
    for command in commands():
        load_command(command)
    for key in keys():
        analysis(key)
    for example in EXAMPLES:
        _require(example.load().failure_count, f"The example “{example.title}” is empty.")
    _require((manual_folder() / "index.md").exists(), "The manual is missing.")
    _require(not QApplication.windowIcon().pixmap(32).isNull(), "The icon cannot be drawn.")
    _require(QFontDatabase.families(), "No font is installed.")


def _import_workbook(path: Path) -> Fleet:
    ages = np.sort(_END * np.sqrt(np.random.default_rng(1).random((_SYSTEMS, _FAILURES_EACH)))).round(3)
    rows: list[tuple[object, ...]] = [("system", "time", "event", "site")]
    for system, failures in enumerate(ages):
        name, site = f"Pump {system + 1}", "north" if system % 2 else "south"
        rows += [*((name, age, "failure", site) for age in failures), (name, _END, "end", site)]
    with Workbook(str(path)) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    fleet = core.read(path)
    _require(np.array_equal(fleet.time[fleet.failed], ages.ravel()), "The workbook was misread.")
    return fleet


def _fit(fleet: Fleet) -> None:
    """With one end for all systems, the power law's shape is n / Σ log(end / age)."""
    expected = fleet.failure_count / np.log(_END / fleet.time[fleet.failed]).sum()
    found = core.fit(fleet, "nhpp", intervals="wald").parameters["shape"].estimate
    _require(math.isclose(found, expected, rel_tol=1e-5), f"The shape is {found}, and should be {expected}.")


def _bootstrap(fleet: Fleet) -> None:
    def limits() -> object:
        return core.fit(fleet, "nhpp", intervals="bootstrap").to_json()["parameters"]

    parallel.allow_processes(0)
    alone = limits()
    parallel.allow_processes(2)
    # Once the workers are running, even a short bootstrap goes to them.
    workers = set(parallel.map_tasks(_process_id, range(4), "Starting workers", always_spawn=True))
    _require(os.getpid() not in workers, "No worker process was started.")
    _require(limits() == alone, "The workers' bootstrap differs.")


def _process_id(_: int) -> int:
    return os.getpid()


def _visit_pages(fleet: Fleet) -> Project:
    with _faults_raised():
        window = MainWindow()
        window.workspace.may_discard = lambda: True
        window.show()
        window.workspace.open_fleet(fleet)
        for page in pages():
            _wait_until(lambda: not any(runner.busy for runner in window.findChildren(jobs.JobRunner)))
            window.show_page(page.key)
            _require(not window.grab().isNull(), f"The page “{page.title}” was not drawn.")
        window.show_help()
        project = window.workspace.project
        window.workspace.open_project(None)
        window.close()
        jobs.shut_down()
    assert project is not None
    _require(all(map(project.is_current, ("summary", "overview", "models"))), "The pages gave no results.")
    return project


def _save_and_report(project: Project, folder: Path) -> None:
    project_file.save(project, folder / "pumps.rocof")
    reopened = project_file.load(folder / "pumps.rocof")
    _require(reopened.results.keys() == project.results.keys(), "The project lost its results.")
    report = compose(reopened, ReportSettings())
    write_workbook(report, folder / "report.xlsx")
    save_pdf(report, folder / "report.pdf")
    pdf = (folder / "report.pdf").read_bytes()
    _require(pdf.startswith(b"%PDF") and b"/FontFile" in pdf, "The PDF has no text.")


@contextmanager
def _faults_raised() -> Iterator[None]:
    """Errors in slots and jobs go to `sys.excepthook`, which would only print them."""
    faults: list[BaseException] = []
    usual, sys.excepthook = sys.excepthook, lambda kind, error, trace: faults.append(error)
    try:
        yield
    finally:
        sys.excepthook = usual
    if faults:
        raise faults[0]


def _wait_until(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while True:
        loop = QEventLoop()
        QTimer.singleShot(100, loop.quit)
        loop.exec()
        if condition():
            return
        _require(time.monotonic() < deadline, "A page did not finish its work.")
