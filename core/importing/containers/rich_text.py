"""Cells that keep the HTML of a web form, or a workbook's way of spelling a line break."""

import html
import re

_ENTITY = r"&(?:[a-zA-Z]{2,8}|#\d{2,5}|#x[0-9a-fA-F]{2,4});"
# <b>, <i> and <img> alone prove nothing: people type them, and what they type stays.
_PAGE = re.compile(
    r"</(?:p|div|span|font|a|li|td|html)>|<(?:br|p|div)\s*/?>|<(?:p|div|span|font) \w+=|<!--|&nbsp;", re.I
)
_SIGN = re.compile(f"{_PAGE.pattern}|{_ENTITY}|_x000[9AD]_", re.I)
_UNSHOWN = re.compile(r"<!--[^<>]*-->|<(style|script)\b[^<>]*>[^<]*</\1>", re.I)
_WITHIN_LINE = re.compile(r"</?(?:a|b|i|u|em|strong|span|font|su[bp])(?:\s[^<>]*)?>", re.I)
_TAG = re.compile(r"</?[a-z][a-z\d:]*(?:\s+[\w:-]+=[^<>]*)?\s*/?>", re.I)
_ENTITIES = re.compile(_ENTITY)
_BREAK = re.compile(r"_x000D_(?=\s)|(_x000[9AD]_)", re.I)


def has_markup(text: str) -> bool:
    """Quick on a long text that has none."""
    return ("<" in text or "&" in text or "_x000" in text) and bool(_SIGN.search(text))


def as_shown(text: str) -> str:
    """What a browser or a spreadsheet shows of a cell."""
    if not has_markup(text):
        return text
    text = _BREAK.sub(lambda found: " " if found[1] else "", text)
    if "<" not in text:
        text = _unescaped(text)  # Some programs escape the tags too.
    if not _PAGE.search(text):
        return text
    return " ".join(_unescaped(_TAG.sub(" ", _WITHIN_LINE.sub("", _UNSHOWN.sub(" ", text)))).split())


def _unescaped(text: str) -> str:
    return _ENTITIES.sub(lambda found: html.unescape(found[0]), text)
