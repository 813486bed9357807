"""Writing a file so that it is either wholly replaced or not touched at all."""

import errno
import glob
import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from core.runtime.errors import InputError

_DRAFT_MARK = ".rocof-draft-"
_ABANDONED_SECONDS = 3600
_WINDOWS_LOCKS = (32, 33)
_FULL = "the disk is full. Free some space, or choose another disk."
_LOCKED = "another program, perhaps a spreadsheet, has it open. Close it there, or choose another name."
_READ_ONLY = "the folder is read-only, or you may not write to it. Choose another folder."
_CAUSES = {
    errno.ENOSPC: _FULL,
    errno.EDQUOT: _FULL,
    errno.EFBIG: "it is larger than this disk allows. Choose another disk.",
    errno.EBUSY: _LOCKED,
    errno.ETXTBSY: _LOCKED,
    errno.EROFS: _READ_ONLY,
    errno.EACCES: _READ_ONLY,
    errno.EPERM: _READ_ONLY,
    errno.ENOENT: "its folder does not exist. Choose another folder.",
    errno.ENOTDIR: "its folder does not exist. Choose another folder.",
    errno.ENAMETOOLONG: "the name is too long. Choose a shorter one.",
}


@contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Give an empty draft with the suffix of `path`, which takes its place if the block ends well.

    Close the draft before the block ends. Any `OSError` becomes an `InputError` naming the cause.
    """
    try:
        if Path(path).is_dir():
            raise _refusal(path, "that is a folder. Give the name of a file.")
        if Path(path).exists() and not Path(path).is_file():
            yield Path(path)  # A device or a pipe must not be replaced.
            return
        target = Path(os.path.realpath(path))
        if target.exists() and not os.access(target, os.W_OK):
            raise _refusal(path, "the file is read-only. Choose another name.")
        draft = _new_draft(target)
        try:
            yield draft
            _put_in_place(draft, target)
        finally:
            with suppress(OSError):
                draft.unlink()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _refusal(path, _cause(error)) from error


def _new_draft(target: Path) -> Path:
    prefix = f".{target.stem[:40]}{_DRAFT_MARK}"
    for left_by_a_crash in target.parent.glob(f"{glob.escape(prefix)}*"):
        with suppress(OSError):
            if time.time() - left_by_a_crash.stat().st_mtime > _ABANDONED_SECONDS:
                left_by_a_crash.unlink()
    draft = target.with_name(f"{prefix}{secrets.token_hex(4)}{target.suffix}")
    draft.touch(exist_ok=False)
    return draft


def _put_in_place(draft: Path, target: Path) -> None:
    with draft.open("rb+") as file:
        os.fsync(file.fileno())
    with suppress(OSError):
        shutil.copymode(target, draft)
    try:
        draft.replace(target)
    except PermissionError as error:
        # The folder took the draft, so the obstacle is the file: Windows reports a lock this way.
        raise OSError(errno.EBUSY, error.strerror) from error


def _cause(error: OSError) -> str:
    if getattr(error, "winerror", None) in _WINDOWS_LOCKS:
        return _LOCKED
    return _CAUSES.get(error.errno or 0, f"{error.strerror or error}. Try another folder.")


def _refusal(path: str | os.PathLike[str], cause: str) -> InputError:
    return InputError(f"“{os.fspath(path)}” could not be written: {cause}")
