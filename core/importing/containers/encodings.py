"""Decode a text file: by its byte-order mark, as UTF-8, or as the likeliest legacy code page."""

import codecs
import re
from contextlib import suppress

from core.importing.containers.alphabets import LATIN_PAGES, other_alphabets, strangeness
from core.importing.questions import ImportQuestion, Unsettled
from core.importing.spelling.vocabulary import is_known_spelling
from core.runtime.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_SCRIPTS = ("cp1251", "gb18030", "cp932", "cp949", "cp950", "cp1253", "cp1255", "cp1256", "cp874")
_DECLARED = re.compile(rb"<[^>]*(?:charset|encoding)=[\"']?([\w-]+)", re.IGNORECASE)
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff][A-Za-z\x80-\xff]{0,60}")
# Turkish and Czech words also have runs of accented letters, but plain ones around them.
_OTHER_SCRIPT = re.compile(
    rb"[\x80-\xff]{4}|^[\x80-\xff]{2,}$|[\x80-\x99\xa1-\xbd][\x80-\xff]+$|(?:[\x81-\x83].){2}"
)
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")
_SAMPLE = 2**16
_STRAY = "rocof-stray-byte"


def as_utf8(data: bytes, encoding: str | None) -> tuple[bytes, str]:
    """The text in UTF-8 with plain line ends, and the encoding it was in."""
    guessed, encoding = not encoding, encoding or _detect(data)
    try:
        if not (data.isascii() and encoding == "utf-8"):
            data = data.decode(encoding, _STRAY if encoding == "utf-8" and guessed else "strict").encode()
    except (LookupError, ValueError) as error:
        problem = "is not written in" if isinstance(error, UnicodeError) else "cannot be read as"
        text = f"The file {problem} the encoding “{encoding}”, or is damaged."
        raise Unsettled(
            ImportQuestion("encoding", text, "Name its encoding, as in --encoding cp1252.")
        ) from error
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\0")
    if len(_CONTROL.findall(data, 0, _SAMPLE)) > 0.02 * min(len(data), _SAMPLE) + 2:
        raise InputError("The file holds binary data, not a table. Rocof reads CSV, text and workbooks.")
    if b"\0" in data:
        # Some databases pad a text with a few. A long run is a part of the file that was lost.
        if b"\0" * 256 in data:
            raise InputError("The file is damaged: a stretch of it is blank. Export it again.")
        data = data.replace(b"\0", b"")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data, encoding


def _detect(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:_SAMPLE]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    if data.isascii() or _decodes(data, "utf-8") or _is_mostly_utf8(data):
        return "utf-8"
    if head.lstrip().startswith(b"<") and (declared := _DECLARED.search(head)):
        with suppress(LookupError):
            if _decodes(data, declared[1].decode()):
                return declared[1].decode()
    return next(page for page in (*_code_pages(data), "latin-1") if _decodes(data, page))


def _is_mostly_utf8(data: bytes) -> bool:
    """As when lines from an older program were added. In a code page, hardly a byte fits UTF-8."""
    text = data.decode(errors="replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) >= 3 * broken


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return bytes(error.object[error.start : error.end]).decode("cp1252", "replace"), error.end


codecs.register_error(_STRAY, _as_western)


def _code_pages(data: bytes) -> list[str]:
    """Likeliest first. Statistics mislead on a few accented letters, so familiar words come before them."""
    first = next(found.start() for found in re.finditer(rb"[\x80-\xff]", data))
    start = data.rfind(b"\n", 0, first) + 1
    sample = data[start : max(first + 1, data.rfind(b"\n", start, first + _SAMPLE))][-2 * _SAMPLE :]
    words = list(dict.fromkeys(_FOREIGN_WORD.findall(sample)))[:200]
    if sum(bool(_OTHER_SCRIPT.search(word)) for word in words) > len(words) / 2:
        from charset_normalizer import from_bytes

        likely = [match.encoding for match in from_bytes(sample, cp_isolation=list(_OTHER_SCRIPTS))]
        pages = [*likely, *other_alphabets(words), *LATIN_PAGES, *_OTHER_SCRIPTS]
    else:
        pages = [*sorted(LATIN_PAGES, key=lambda page: strangeness(words, page)), *_OTHER_SCRIPTS]

    if len(re.findall("[ぁ-ヺ]", sample.decode("cp932", "replace"))) > len(words):
        pages.insert(0, "cp932")

    def familiar(page: str) -> int:
        cells = set(re.split(r"[,;|\t\r\n\"]", sample[:4000].decode(page, "replace")))
        return sum(not cell.isascii() and is_known_spelling(cell) for cell in cells)

    return sorted(dict.fromkeys(pages), key=familiar, reverse=True)


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True
