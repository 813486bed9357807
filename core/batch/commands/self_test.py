"""`rocof self-test`: do a little of everything, to show that this installation works."""

import argparse
import platform
import tempfile
import traceback
from pathlib import Path

from core.runtime.version import VERSION


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "It exits with 1 if a check fails, and leaves your files and preferences alone."


def run(arguments: argparse.Namespace) -> None:
    print(f"Rocof {VERSION}, Python {platform.python_version()}, {platform.platform()}", flush=True)
    with tempfile.TemporaryDirectory(prefix="rocof-", ignore_cleanup_errors=True) as folder:
        checks = arguments.self_test(Path(folder))
        try:
            for passed in checks:
                print(f"ok  {passed}", flush=True)
        except Exception:
            traceback.print_exc()
            print("The self-test failed. Install Rocof again; if that does not help, report the lines above.")
            raise SystemExit(1) from None
    print("This installation works.")
