"""Paths that may be unusable: looking at them without a fault, and saying what is in the way."""

import errno
import os
import re
import sys
from pathlib import Path, PureWindowsPath

Place = str | os.PathLike[str]

_FORBIDDEN = re.compile(r'[<>:"|?*\x00-\x1f]')
_DEVICE = re.compile(r"(con|prn|aux|nul|(com|lpt)[1-9]) *(\..*)?", re.IGNORECASE)
_WINDOWS_LOCKS = (32, 33)
_WINDOWS_UNREACHABLE = (21, 53, 55, 59, 64, 65, 67, 121, 1222, 1231, 1326)
_UNREACHABLE = (errno.ESTALE, errno.EHOSTDOWN, errno.EHOSTUNREACH, errno.ENOTCONN, errno.ETIMEDOUT)
_OPEN_ELSEWHERE = "another program, perhaps a spreadsheet, has it open"
_FULL = "the disk is full. Free some space, or choose another disk."
_LOCKED = f"{_OPEN_ELSEWHERE}. Close it there, or choose another name."
_READ_ONLY = "the folder is read-only, or you may not write to it. Choose another folder."
_UNWRITTEN = {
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

# Path's own methods raise an error where a folder cannot be reached, as on a network drive that has gone.
exists, is_file, is_folder = os.path.exists, os.path.isfile, os.path.isdir


def resolved(path: Place) -> Path:
    try:
        return Path(path).resolve()
    except (OSError, RuntimeError):
        return Path(path).absolute()


def check_name(path: Place) -> None:
    """Windows would take `a:b.pdf` for a hidden part of the file `a`, and `aux.pdf` for a device."""
    if sys.platform == "win32" and _fault_in_name(path):
        raise OSError(errno.EINVAL, os.strerror(errno.EINVAL))


def why_unwritten(path: Place, error: OSError) -> str:
    if getattr(error, "winerror", None) in _WINDOWS_LOCKS:
        return _LOCKED
    other = f"{error.strerror or error}. Try another folder."
    return _either_way(path, error) or _UNWRITTEN.get(error.errno or 0, other)


def why_unread(path: Place, error: OSError) -> str:
    if is_folder(path):
        return "it is a folder."
    if cause := _either_way(path, error):
        return cause
    if isinstance(error, FileNotFoundError):
        return "there is no such file. It may have been moved or renamed."
    if not isinstance(error, PermissionError):
        return f"{error.strerror or error}."
    if not exists(path):
        return "its folder cannot be reached, or you may not look into it."
    if sys.platform == "win32":
        return f"{_OPEN_ELSEWHERE}, or you may not read it. Close it there, or open a copy."
    return "you have no permission to read it."


def _either_way(path: Place, error: OSError) -> str:
    if getattr(error, "winerror", None) in _WINDOWS_UNREACHABLE or error.errno in _UNREACHABLE:
        return "its drive cannot be reached. Connect it again, or use another folder."
    # A memory stick or a shared drive has the rules of Windows on any system.
    return _fault_in_name(path) if error.errno == errno.EINVAL else ""


def _fault_in_name(path: Place) -> str:
    place = PureWindowsPath(path)
    for part in place.parts[bool(place.anchor) :]:
        if found := _FORBIDDEN.search(part):
            sign = f"the sign {found[0]}" if found[0].isprintable() else "a tab or a line break"
            return f"a name on this disk cannot hold {sign}. Choose a name without it."
        if _DEVICE.fullmatch(part):
            return f"Windows keeps the name “{part}” for a device. Choose another name."
    return ""
