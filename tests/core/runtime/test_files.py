import errno
import os
import stat
import sys
from pathlib import Path

import pytest

from core.runtime.errors import InputError
from core.runtime.files import atomic_write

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
