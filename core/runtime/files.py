"""Writing files so that they are either wholly replaced or not touched at all."""

import ctypes
import errno
import os
import platform
import re
import secrets
import shutil
import sys
import time
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from core.runtime.errors import InputError
from core.runtime.places import Place, check_name, why_unwritten

_DRAFT_MARK = ".rocof-draft-"
_WRITER = re.compile(rf"{re.escape(_DRAFT_MARK)}([0-9a-f]{{8}})-([0-9]{{1,9}})-")
_ABANDONED_SECONDS = 3600


@contextmanager
def atomic_write(path: Place) -> Iterator[Path]:
    """Give an empty draft with the suffix of `path`, which takes its place if the block ends well.

    Close the draft before the block ends. Any `OSError` becomes an `InputError` naming the cause.
    """
    with _explained(path):
        if Path(path).exists() and not (Path(path).is_file() or Path(path).is_dir()):
            yield Path(path)  # A device or a pipe must not be replaced.
            return
        target = _target(path)
        _clear_abandoned(target.parent)
        with _draft_of(target) as draft:
            yield draft
            _finish(draft, target)
            _move(draft, target)


@contextmanager
def atomic_writes(folder: Path, names: Sequence[str]) -> Iterator[list[Path]]:
    """As `atomic_write`, for files of one folder, which is made if need be. All are replaced, or none."""
    with ExitStack() as stack:
        with _explained(folder):
            check_name(folder)
            folder.mkdir(parents=True, exist_ok=True)
            _clear_abandoned(folder)
        try:
            drafts = {}
            for name in names:
                with _explained(folder / name):
                    target = _target(folder / name)
                    drafts[target] = stack.enter_context(_draft_of(target))
            with _explained(folder):
                yield list(drafts.values())
            _swap_all(drafts)
        except InputError as error:
            raise InputError(f"{error} None of the {len(names)} files was changed.") from error


def _swap_all(drafts: dict[Path, Path]) -> None:
    """The old files are first moved aside, which shows a lock while everything can still be undone."""
    aside = {target: _draft_name(target) for target in drafts if target.exists()}
    with ExitStack() as undo:
        for target, draft in drafts.items():
            with _explained(target):
                _finish(draft, target)
        for origin, place in [*aside.items(), *((draft, target) for target, draft in drafts.items())]:
            with _explained(origin if origin in aside else place):
                _move(origin, place)
            undo.callback(place.replace, origin)
        undo.pop_all()
    for old in aside.values():
        with suppress(OSError):
            old.unlink()


@contextmanager
def _explained(path: Place) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _refusal(path, why_unwritten(path, error)) from error


def _refusal(path: Place, cause: str) -> InputError:
    return InputError(f"“{os.fspath(path)}” could not be written: {cause}")


def _target(path: Place) -> Path:
    if Path(path).is_dir():
        raise _refusal(path, "that is a folder. Give the name of a file.")
    check_name(path)
    target = Path(os.path.realpath(path))
    if target.exists() and not os.access(target, os.W_OK):
        raise _refusal(path, "the file is read-only. Choose another name.")
    return target


@contextmanager
def _draft_of(target: Path) -> Iterator[Path]:
    draft = _draft_name(target)
    draft.touch(exist_ok=False)
    try:
        yield draft
    finally:
        with suppress(OSError):
            draft.unlink()


def _draft_name(target: Path) -> Path:
    """It names its writer, so that a later one can tell whether it is still at work."""
    tag = f"{_machine()}-{os.getpid()}-{secrets.token_hex(3)}"
    return target.with_name(f".{target.stem[:30]}{_DRAFT_MARK}{tag}{target.suffix}")


def _machine() -> str:
    return f"{zlib.crc32(platform.node().encode(errors='replace')):08x}"


def _clear_abandoned(folder: Path) -> None:
    """Drafts that a crash has left. Of another machine's, only the age can tell."""
    for draft in folder.glob(f".*{_DRAFT_MARK}*"):
        with suppress(OSError):
            writer = _WRITER.search(draft.name)
            ended = writer and writer[1] == _machine() and not _is_running(int(writer[2]))
            if ended or time.time() - draft.stat().st_mtime > _ABANDONED_SECONDS:
                draft.unlink()


def _is_running(process: int) -> bool:
    if sys.platform == "win32":
        # There, os.kill would interrupt or end the process.
        synchronize, no_such_process = 0x100000, 87
        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        if not (handle := kernel.OpenProcess(synchronize, False, process)):
            return ctypes.get_last_error() != no_such_process
        running = bool(kernel.WaitForSingleObject(handle, 0))
        kernel.CloseHandle(handle)
        return running
    try:
        os.kill(process, 0)
    except OSError as error:
        return error.errno != errno.ESRCH
    return True


def _finish(draft: Path, target: Path) -> None:
    with draft.open("rb+") as file:
        os.fsync(file.fileno())
    with suppress(OSError):
        shutil.copymode(target, draft)


def _move(origin: Path, place: Path) -> None:
    try:
        origin.replace(place)
    except PermissionError as error:
        # The folder took the draft, so the obstacle is the file: Windows reports a lock this way.
        raise OSError(errno.EBUSY, error.strerror) from error
