"""Set up, then run, test, lint or build Rocof: `python packaging/bootstrap.py run`.

Any Python must get as far as the version check, so this file keeps to the oldest syntax.
"""

import platform
import sys

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(
        "Rocof needs Python 3.11 or newer, and this is Python " + platform.python_version() + ".\n"
        "Install a newer one from https://www.python.org/downloads/ or with your system's package manager,\n"
        "then use it by name, for example: python3.11 packaging/bootstrap.py run"
    )

if __name__ == "__main__":
    import tasks

    sys.exit(tasks.main(sys.argv[1:]))
