"""Cells as the HTML that Word, PowerPoint and Excel paste as a formatted table."""

import html
import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

_FIGURE = re.compile(r"-?[\d,]+(\.\d+)?(e[+-]?\d+|%)?")
# Excel reads the attributes x:num and x:str only in a document that names its schema.
_PAGE = (
    '<html xmlns:x="urn:schemas-microsoft-com:office:excel"><head><meta charset="utf-8"></head><body>'
    '<table style="border-collapse:collapse;font-family:Calibri,Arial,sans-serif;font-size:11pt">{}</table>'
    "</body></html>"
)
_CELL = "padding:2pt 6pt;border-bottom:0.5pt solid #bfbfbf;vertical-align:top"
_HEADING = "padding:2pt 6pt;border-bottom:1pt solid #404040;background:#f2f2f2;font-weight:bold"
_AS_TEXT = r"mso-number-format:'\@'"


class ShownCell(NamedTuple):
    text: str
    value: object
    """Unrounded, if it is a number."""
    is_right: bool


def table_html(titles: Sequence[ShownCell], rows: Iterable[Sequence[ShownCell]]) -> str:
    lines = ["".join(_cell(title, "th", _HEADING) for title in titles)] if titles else []
    lines += ["".join(_cell(cell, "td", _CELL) for cell in row) for row in rows]
    return _PAGE.format("".join(f"<tr>{line}</tr>\n" for line in lines))


def _cell(cell: ShownCell, tag: str, style: str) -> str:
    """A number carries its value, which no decimal mark can change. Text is never taken for anything else."""
    style += f";text-align:{'right' if cell.is_right else 'left'}"
    text, value = cell.text.replace("−", "-"), cell.value
    if isinstance(value, int | float) and math.isfinite(value) and (figure := _FIGURE.fullmatch(text)):
        decimals, ending = re.sub(r"\d", "0", figure[1] or ""), figure[2] or ""
        pattern = f"{'#,##0' if ',' in text else '0'}{decimals}{'E+00' if ending[:1] == 'e' else ending}"
        marks = f'x:num="{float(value)!r}" sdval="{float(value)!r}" sdnum="1033;1033;{pattern}"'
        escaped = re.sub(r"([#,.+])", r"\\\1", pattern)
        return f"""<{tag} {marks} style="{style};mso-number-format:'{escaped}'">{text}</{tag}>"""
    text = html.escape(cell.text).replace("\n", '<br style="mso-data-placement:same-cell">')
    return f'<{tag} x:str sdnum="1033;1033;@" style="{style};{_AS_TEXT}">{text}</{tag}>'
