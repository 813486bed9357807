"""Saving and opening `.rocof` files."""

import hashlib
import os
import zipfile
import zlib
from pathlib import Path

from core.project import archive
from core.project.format.document import NewerFormatError, read_project, write_project
from core.project.project import Project
from core.runtime.errors import InputError
from core.runtime.files import atomic_write
from core.runtime.places import why_unread

SUFFIX = ".rocof"

_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    LookupError,
    TypeError,
    ValueError,
    AttributeError,
    OverflowError,
    RuntimeError,
)
"""What unpacking or reading a document raises when it is not as `save` wrote it."""


def is_project(path: str | os.PathLike[str]) -> bool:
    """By its name, or by its first bytes if it was renamed."""
    path = Path(path)
    try:
        return path.suffix.lower() == SUFFIX or (path.is_file() and archive.has_signature(path))
    except OSError:
        return False


class ChangedOnDiskError(InputError):
    """Someone else has saved the file since it was read."""


def fingerprint(path: str | os.PathLike[str]) -> str:
    """Of a project's contents, whatever the file's dates. Empty if there is no project there to lose."""
    try:
        if not Path(path).is_file():
            return ""
        with zipfile.ZipFile(Path(path)) as members:
            listing = [(it.filename, it.CRC, it.file_size) for it in members.infolist()]
    except (*_DAMAGE, OSError):
        return ""
    return hashlib.sha256(repr(listing).encode()).hexdigest()


def save(project: Project, path: str | os.PathLike[str], seen: str | None = None) -> str:
    """If this fails or is cut off, an earlier file of that name stays as it was. Gives the new fingerprint.

    `seen` is the file's fingerprint from before it was read. A file that has changed since is not replaced.
    """
    writer = archive.Writer()
    document = write_project(project, writer)
    with atomic_write(path) as draft:
        writer.write(draft, document)
        written = fingerprint(draft)
        if seen is not None and fingerprint(path) not in (seen, written, ""):
            raise ChangedOnDiskError(
                f"“{os.fspath(path)}” has been saved by someone else since it was read, so it was kept."
            )
    return written


def load(path: str | os.PathLike[str]) -> Project:
    def refusal(cause: object) -> InputError:
        return InputError(f"“{os.fspath(path)}” could not be opened: {cause}")

    try:
        if not zipfile.is_zipfile(Path(path)):
            raise refusal(_why_no_archive(Path(path)))
    except OSError as error:
        raise refusal(why_unread(path, error)) from error
    try:
        with zipfile.ZipFile(Path(path)) as members:
            if archive.DOCUMENT in members.namelist() or archive.has_signature(Path(path)):
                return read_project(archive.Reader(members))
    except (NewerFormatError, archive.TooLargeError) as error:
        raise refusal(error) from error
    except (*_DAMAGE, OSError) as error:
        raise refusal(f"it is damaged ({error}). Use a backup, or import the data again.") from error
    raise refusal(_NO_PROJECT)


_NO_PROJECT = f"it is not a Rocof project. If it holds data, give it a name that does not end in {SUFFIX}."


def _why_no_archive(path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(2)
    if not start:
        return "it is empty. Use a backup, or import the data again."
    if b"PK".startswith(start):
        return "it is incomplete, as if a copy or a download was cut short. Copy it again, or use a backup."
    return _NO_PROJECT
