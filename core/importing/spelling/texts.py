"""Text cells, and the marks that keep a spreadsheet from reading them as formulas or numbers."""

import re
import unicodedata

import numpy as np

from core.importing.recipe import DecimalMark
from core.importing.spelling.numbers import is_number, read_numbers
from core.importing.spelling.vocabulary import is_missing
from core.importing.table import SourceColumn, once_per_column

_MOST_LABELS = 10_000
_MARKED = re.compile(r"""'(?![^\W\d_])(.+)|="([^"]*)\"""", re.DOTALL)


def unmarked(text: str) -> str:
    """`'=1+1` gives =1+1, and both `'007` and `="007"` give 007."""
    found = _MARKED.fullmatch(text) if text.startswith(("'", "=")) else None
    return text if not found else found[1] or found[2]


@once_per_column
def has_marks(column: SourceColumn) -> bool:
    """Whether any cell may be marked as text, judged quickly: there may be a million descriptions."""
    joined = "\n" + "\n".join(column.texts.tolist())
    return "\n'" in joined or "\n=" in joined


def loosely(name: str) -> str:
    """The same for names that differ only in case or leading zeros, as two exports may write them."""
    return name.casefold().removesuffix(".0").lstrip("0") or name[:1]


def marked(text: str, *, always: bool = False) -> str:
    needs_mark = text.startswith(("=", "+", "-", "@", "'", "\t", "\r")) or (always and text)
    return f"'{text}" if needs_mark and not text[0].isalpha() else text


def look(text: str) -> str:
    """The same for texts that differ only in case, spacing or the width of their letters."""
    return " ".join((text if text.isascii() else unicodedata.normalize("NFKC", text)).casefold().split())


def with_one_spelling(column: SourceColumn) -> tuple[SourceColumn, dict[str, str]]:
    """Male, MALE and male. as the commonest of them, and what was changed. Short codes may differ by case."""
    usual: dict[str, str] = {}
    changed = {}
    for text in column.texts[np.argsort(-column.counts, kind="stable")][:_MOST_LABELS].tolist():
        if len(text) > 2 and (kept := usual.setdefault(look(text).rstrip("."), text)) != text:
            changed[text] = kept
    return (column.mapped(lambda text: changed.get(text, text)) if changed else column), changed


def code_key(code: str) -> str:
    """Codes are the same whatever their case, and 1.0 is 1."""
    key = look(unmarked(code)).replace("−", "-")
    return whole[1] if (whole := re.fullmatch(r"\+?(-?\d+)(?:[.,]0+)?", key)) else key


def holds_numbers(column: SourceColumn, mark: DecimalMark) -> bool:
    """Whether every cell is a number or missing. 007 is a name, not a number."""
    if not column.share(is_number) and column.share(lambda text: not is_missing(text)):
        return False
    numbers = read_numbers(column, mark)
    if numbers.unreadable.any() or np.isnan(numbers.values).all():
        return bool(column.blank.all())
    return not re.search(r"^(0\d|')", "\n".join(column.texts), re.MULTILINE)
