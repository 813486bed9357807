"""Time Rocof beside the last release and surpyval: `python packaging/bootstrap.py benchmark [WORD ...]`.

Words keep the cases whose names hold them. Each case runs in a process of its own, so that its peak
memory is its own. The exit code is 1 if two of them disagree on an answer.
"""

import multiprocessing
import os
import platform
import sys
from concurrent.futures import ProcessPoolExecutor

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from tests.benchmark import (
    card,
    composed,
    large_imports,
    parts,
    peers,
    plan,
    plant,
    release,
    renewals,
    review,
    scaling,
    selection,
    window,
)


def main(words):
    print(
        f"{platform.machine()}, {os.cpu_count()} cores, {platform.system()},",
        f"Python {platform.python_version()}",
    )
    agreed = True
    for module in (
        release,
        peers,
        composed,
        scaling,
        large_imports,
        parts,
        card,
        selection,
        review,
        plan,
        plant,
        renewals,
        window,
    ):
        cases = {
            name: case for name, case in module.CASES.items() if not words or any(w in name for w in words)
        }
        if cases:
            print(f"\n| {' | '.join(module.HEADINGS)} |\n|{'---|' * len(module.HEADINGS)}")
        for name, case in cases.items():
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                cells = pool.submit(case).result()
            agreed &= peers.DISAGREES not in cells
            blanks = [""] * (len(module.HEADINGS) - 1 - len(cells))
            print(f"| {' | '.join((name, *cells, *blanks))} |", flush=True)
    return 0 if agreed else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
