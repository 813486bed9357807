import errno
import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from core.runtime.errors import InputError
from core.runtime.files import atomic_write, atomic_writes
from core.runtime.places import why_unread, why_unwritten

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX files")


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "report.pdf"
    path.write_text("old")
    return path


def assert_untouched(old):
    assert old.read_text() == "old"
    assert list(old.parent.iterdir()) == [old]


def test_the_draft_takes_the_place_of_the_file_only_at_the_end(old):
    with atomic_write(old) as draft:
        draft.write_text("new")
        assert (draft.suffix, old.read_text()) == (".pdf", "old")
    assert old.read_text() == "new"
    assert list(old.parent.iterdir()) == [old]


def test_a_failing_writer_leaves_no_trace(old):
    with pytest.raises(KeyboardInterrupt), atomic_write(old) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert_untouched(old)


@pytest.mark.parametrize(
    ("step", "code", "words"),
    [
        ("write_text", errno.ENOSPC, "disk is full"),
        ("touch", errno.EROFS, "folder is read-only"),
        ("touch", errno.EACCES, "folder is read-only"),
        ("replace", errno.EACCES, "another program, perhaps a spreadsheet"),
        ("write_text", errno.EIO, "Input/output error"),
    ],
)
def test_each_obstacle_is_named(old, monkeypatch, step, code, words):
    def fail(*_, **__):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(Path, step, fail)
    with pytest.raises(InputError, match=f"report.pdf.*{words}"), atomic_write(old) as draft:
        draft.write_text("new")
    assert_untouched(old)


def test_a_read_only_file_is_not_replaced(old, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # Permissions do not bind root.
    with pytest.raises(InputError, match="file is read-only"), atomic_write(old):
        pass
    assert_untouched(old)


@pytest.mark.parametrize(("name", "words"), [("absent/a.csv", "folder does not exist"), ("", "is a folder")])
def test_a_wrong_place_is_named(tmp_path, name, words):
    with pytest.raises(InputError, match=words), atomic_write(tmp_path / name):
        pass


@posix_only
def test_links_and_permissions_are_kept(old):
    old.chmod(0o640)
    link = old.with_name("link.pdf")
    link.symlink_to(old)
    with atomic_write(link) as draft:
        draft.write_text("new")
    assert (link.is_symlink(), old.read_text(), stat.S_IMODE(old.stat().st_mode)) == (True, "new", 0o640)


@posix_only
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with atomic_write(pipe) as draft:
        assert draft == pipe
    assert pipe.is_fifo()


def test_an_old_draft_from_a_crash_is_cleared_away(old):
    abandoned, in_use = (old.with_name(f".report.rocof-draft-{tag}.pdf") for tag in ("0a", "0b"))
    abandoned.touch()
    in_use.touch()
    os.utime(abandoned, (0, 0))
    with atomic_write(old):
        pass
    assert set(old.parent.iterdir()) == {old, in_use}


KILLED = """
import sys, time
from core.runtime.files import atomic_write
with atomic_write(sys.argv[1]):
    print(flush=True)
    time.sleep(60)
"""


def test_the_draft_of_a_killed_writer_goes_with_the_next_save_but_not_before(old):
    command = [sys.executable, "-c", KILLED, old.with_name("other.rocof")]
    with subprocess.Popen(command, cwd=Path(__file__).parents[3], stdout=subprocess.PIPE) as writer:
        writer.stdout.readline()
        with atomic_write(old):
            pass
        while_running = len(list(old.parent.iterdir()))
        writer.kill()
    with atomic_write(old):
        pass
    assert (while_running, list(old.parent.iterdir())) == (2, [old])


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def write_set(folder, names, text):
    with atomic_writes(folder, names) as drafts:
        for draft in drafts:
            draft.write_text(text)


@pytest.mark.parametrize("failing", range(5))
def test_a_set_is_written_whole_or_not_at_all(tmp_path, monkeypatch, failing):
    write_set(tmp_path, ["a.csv", "c.csv"], "old")
    moves, replace = iter(range(99)), Path.replace

    def move(origin, place):
        if next(moves) == failing:
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(origin, place)

    monkeypatch.setattr(Path, "replace", move)
    with pytest.raises(InputError, match=r"[abc]\.csv” .* has it open.* None of the 3 files was changed"):
        write_set(tmp_path, ["a.csv", "b.csv", "c.csv"], "new")
    assert contents(tmp_path) == {"a.csv": "old", "c.csv": "old"}
    write_set(tmp_path, ["a.csv", "b.csv", "c.csv"], "new")
    assert contents(tmp_path) == {"a.csv": "new", "b.csv": "new", "c.csv": "new"}


@pytest.mark.skipif(
    sys.platform != "win32", reason="only Windows locks an open file, and forbids these names"
)
def test_the_locks_and_names_of_windows(tmp_path):
    write_set(tmp_path, ["a.csv", "b.csv"], "old")
    with (tmp_path / "b.csv").open(), pytest.raises(InputError, match=r"b\.csv.*has it open"):
        write_set(tmp_path, ["a.csv", "b.csv"], "new")
    for sign in '?*":':
        with pytest.raises(InputError, match=f"sign [{sign}]"), atomic_write(tmp_path / f"why{sign}.pdf"):
            pass
        with pytest.raises(InputError, match=f"sign [{sign}]"):
            write_set(tmp_path / f"why{sign}", ["a.csv"], "new")
    assert contents(tmp_path) == {"a.csv": "old", "b.csv": "old"}


@pytest.mark.parametrize("why", [why_unread, why_unwritten])
@pytest.mark.parametrize(
    ("path", "code", "words"),
    [
        (r"C:\logs\why?.csv", errno.EINVAL, "the sign ?"),
        (r"C:\logs\aux.csv", errno.EINVAL, "for a device"),
        (r"C:\logs\plain.csv", errno.EINVAL, "Invalid argument"),
        ("gone.csv", errno.ESTALE, "drive cannot be reached"),
    ],
)
def test_a_bad_name_and_a_lost_drive_are_named(why, path, code, words):
    assert words in why(path, OSError(code, os.strerror(code)))
