import subprocess
import sys
from pathlib import Path

SCRIPT = """
import sys, main
main.main(["fit", sys.argv[1], "--model", "kijima2", "--json"])
print(sorted({"scipy.optimize", "scipy.interpolate", "scipy.stats", "PySide6"} & sys.modules.keys()))
"""


def test_a_fit_loads_none_of_the_slow_libraries_that_it_does_not_use(tmp_path):
    path = tmp_path / "pump.csv"
    rows = "".join(f"A,{age},failure\n" for age in (3.1, 7.4, 9.2, 14.8, 16.3, 19.9))
    path.write_text(f"system,time,event\n{rows}A,21,end\n", encoding="utf-8")
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT, path], cwd=Path(__file__).parents[3], capture_output=True, check=True
    )
    assert b"log_likelihood" in done.stdout
    assert done.stdout.splitlines()[-1] == b"[]"
