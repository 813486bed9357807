"""Rocof's entry point, and the only module that knows both the command line and the window."""

import io
import multiprocessing
import os
import sys
from collections.abc import Sequence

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
    multiprocessing.freeze_support()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")

    from core import parallel
    from core.batch import dispatch

    words = sys.argv[1:] if words is None else words
    parallel.allow_processes()
    try:
        if dispatch.is_command_line(words):
            return dispatch.run(words)
        if not _has_display():
            print(_NO_DISPLAY, file=sys.stderr)
            return 2
        from gui.application import run_window

        return run_window(words[0] if words else None)
    finally:
        parallel.allow_processes(0)


def _has_display() -> bool:
    """Qt aborts the process if it finds none, so look first."""
    return sys.platform in ("win32", "darwin") or any(
        os.environ.get(variable) for variable in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    )


if __name__ == "__main__":
    sys.exit(main())
