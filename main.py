"""Rocof's entry point, and the only module that knows both the command line and the window."""

import io
import multiprocessing
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from core.runtime.errors import InputError

if TYPE_CHECKING:
    from core.report.composing import Report

_NO_DISPLAY = """\
rocof: there is no display, so the window cannot open. The commands need none, for example:

    rocof describe FILE
    rocof compare FILE
    rocof report FILE --pdf report.pdf

`rocof --help` lists them all. From a checkout, write `python packaging/bootstrap.py run` for `rocof`."""


def main(words: Sequence[str] | None = None) -> int:
    # Our matrices are small, so BLAS threads only get in each other's way. Set before numpy loads.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(variable, "1")
    if sys.stdout is None or sys.stderr is None:
        # Windows gives a windowed program no streams.
        sys.stdout = sys.stderr = Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115
    multiprocessing.freeze_support()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")

    from core.batch import dispatch
    from core.runtime import parallel

    words = sys.argv[1:] if words is None else words
    parallel.allow_processes()
    try:
        if dispatch.is_command_line(words):
            return dispatch.run(words, {"save_pdf": _save_pdf, "self_test": _self_test})
        if not _has_display():
            print(_NO_DISPLAY, file=sys.stderr)
            return 2
        from gui.application import run_window

        return run_window(words[0] if words else None)
    finally:
        parallel.allow_processes(0)


def _save_pdf(report: "Report", path: Path, *, as_review: bool = False) -> str:
    with _needing_qt("A PDF"):
        from gui.pdf.service import save_pdf
    return save_pdf(report, path, as_review=as_review)


def _self_test(folder: Path) -> Iterator[str]:
    if not _has_display():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with _needing_qt("The window"):
        from gui.self_test import checks
    return checks(folder)


@contextmanager
def _needing_qt(what: str) -> Iterator[None]:
    """Qt is loaded late, so that the other commands work where its system libraries are missing."""
    try:
        yield
    except ImportError as error:
        if "cannot open shared object file" not in str(error):
            raise
        raise InputError(
            f"{what} needs a system library that is missing: {error}. On Debian or Ubuntu, "
            "`python packaging/bootstrap.py run` installs what is needed; docs/installing.md lists it."
        ) from error


def _has_display() -> bool:
    """Qt aborts the process if it finds none, so look first."""
    return sys.platform in ("win32", "darwin") or any(
        os.environ.get(variable) for variable in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    )


if __name__ == "__main__":
    sys.exit(main())
