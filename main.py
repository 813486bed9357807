"""Rocof's entry point, and the only module that knows both the command line and the window."""

import io
import multiprocessing
import os
import sys
from collections.abc import Sequence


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
        from gui.application import run_window

        return run_window(words[0] if words else None)
    finally:
        parallel.allow_processes(0)


if __name__ == "__main__":
    sys.exit(main())
