import subprocess
import sys
from pathlib import Path

import pytest

MAIN = Path(__file__).parents[3] / "main.py"


@pytest.mark.parametrize("words", [["events", "long.csv"], ["--help"]])
def test_a_reader_that_has_had_enough_gets_no_traceback(tmp_path, words):
    rows = "".join(f"A,{age},failure\n" for age in range(1, 20_000))
    (tmp_path / "long.csv").write_text(f"system,time,event\n{rows}A,20000,end\n")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, MAIN, *words], cwd=tmp_path, **pipes) as command:
        command.stdout.close()
        said = [line for line in command.stderr.read().splitlines() if not line.startswith(b"Read: ")]
        assert (said, command.wait()) == ([], 0)
