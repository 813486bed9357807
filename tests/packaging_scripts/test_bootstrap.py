import ast
import io
import re
import runpy
import subprocess
import sys
import tomllib

import environment
import pytest
import system_packages
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from shell import PACKAGING, ROOT, SetupError


def test_an_old_python_is_told_what_it_needs(monkeypatch):
    monkeypatch.setattr(sys, "version_info", (3, 9, 18))
    with pytest.raises(SystemExit, match=r"needs Python 3\.11 or newer"):
        runpy.run_path(str(PACKAGING / "bootstrap.py"))


def test_an_unknown_task_lists_the_known_ones():
    done = subprocess.run([sys.executable, PACKAGING / "bootstrap.py", "go"], capture_output=True, text=True)
    assert done.returncode == 2
    assert "open the window" in done.stderr


def test_the_set_up_imports_only_the_standard_library():
    pending, seen = {"bootstrap"}, set()
    while pending:
        seen.add(name := pending.pop())
        for node in ast.walk(ast.parse((PACKAGING / f"{name}.py").read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                module = getattr(node, "module", node.names[0].name).partition(".")[0]
                if module not in sys.stdlib_module_names | seen:
                    assert (PACKAGING / f"{module}.py").exists(), f"{name}.py imports {module}"
                    pending.add(module)
    assert "environment" in seen
    assert not (PACKAGING / "__init__.py").exists()


def test_every_dependency_is_pinned_within_its_bounds():
    lines = environment.CONSTRAINTS.read_text(encoding="utf-8").splitlines()
    pins = dict(re.fullmatch(r"([\w.-]+)==([\w.]+)", line).groups() for line in lines if line[0] != "#")
    pins = {canonicalize_name(name): version for name, version in pins.items()}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    for wanted in map(
        Requirement, project["dependencies"] + extras["test"] + extras["lint"] + extras["build"]
    ):
        assert pins[canonicalize_name(wanted.name)] in wanted.specifier


@pytest.fixture
def installs(monkeypatch, tmp_path):
    """What pip is asked for, in an environment that seems to exist."""
    asked = []
    for name in ("bin/python", "Scripts/python.exe"):
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).touch()
    monkeypatch.setenv("ROCOF_VENV", str(tmp_path))
    monkeypatch.setattr(environment, "works", lambda *command: True)
    monkeypatch.setattr(environment, "succeeds", lambda *command: asked.append(command[-1]) or True)
    return asked


def test_pip_runs_only_when_something_is_new(installs, monkeypatch):
    for extras in ([], [], ["test"], ["test"], [], ["lint"], ["test"]):
        environment.prepare(*extras)
    assert installs == [".", ".[test]", ".[lint,test]"]
    monkeypatch.setattr(environment, "_fingerprint", lambda: "changed")
    environment.prepare()
    assert installs[3:] == ["."]


def test_a_failed_set_up_is_taken_up_again(installs, monkeypatch):
    with monkeypatch.context() as offline:
        offline.setattr(environment, "succeeds", lambda *command: False)
        with pytest.raises(SetupError, match="network connection"):
            environment.prepare()
    environment.prepare()
    assert installs == ["."]


@pytest.mark.skipif(sys.platform != "linux", reason="apt is for Linux")
@pytest.mark.parametrize(
    ("user", "typed", "first_word"),
    [(0, None, "env"), (1000, "y\n", "sudo"), (1000, "n\n", None), (1000, "", None), (1000, None, None)],
)
def test_libraries_are_installed_as_root_or_with_consent(monkeypatch, capsys, user, typed, first_word):
    commands = []
    terminal = io.StringIO(typed)
    terminal.isatty = lambda: typed is not None
    monkeypatch.setattr(sys, "stdin", terminal)
    monkeypatch.setattr("os.geteuid", lambda: user)
    monkeypatch.setattr("shutil.which", lambda program: program)
    monkeypatch.setattr(system_packages, "succeeds", lambda *command: commands.append(command) or True)
    system_packages.install(system_packages.missing({"libabsent.so.9": "libabsent9", "libc.so.6": "libc6"}))
    if first_word:
        assert (commands[-1][0], commands[-1][-1]) == (first_word, "libabsent9")
    else:
        assert not commands
        assert "sudo apt-get install libabsent9\n" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_with_no_display_the_commands_are_suggested(rocof, monkeypatch):
    for variable in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(variable, raising=False)
    outcome = rocof()
    assert outcome.code == 2
    assert "no display" in outcome.err
    assert "rocof report FILE" in outcome.err
