"""Equations, as lines of the little LaTeX that the models write, and the tree that renderers read."""

import re
from collections.abc import Sequence
from typing import NamedTuple

TITLE = "The fitted equation"

_TOKEN = re.compile(r"\\text\{(?:\\[a-z]+\{\}|\\.|[^}])*\}|\\(?:left|right).|\\[a-zA-Z]+|\\.|\{,\}|\S")
_ESCAPE = re.compile(r"\\([a-z]+)\{\}|\\(.)")
_ESCAPED = {"textbackslash": "\\", "textasciicircum": "^", "textasciitilde": "~"}
_UPRIGHT = {
    r"\exp": "exp", r"\min": "min", r"\max": "max", r"\ldots": "…", r"\,": " ", r"\;": " ", "{,}": ",",
    ",": ", ", ";": "; ",
}  # fmt: skip
_OPERATORS = {"+": "+", "-": "−", "=": "=", r"\times": "×", r"\cdot": "·"}
_DEEPEST = 20


class Piece(NamedTuple):
    kind: str
    """A `variable`, `upright` text or an `operator`; a `sum` sign; a `fraction` of its two parts; `brackets`
    around its part; or `scripts`, whose parts are a base, what stands below it, and what above."""
    text: str = ""
    parts: tuple[tuple["Piece", ...], ...] = ()


Row = tuple[Piece, ...]


def parse(line: str) -> Row:
    """It never fails: what it does not know is shown as it stands."""
    return _row(_TOKEN.findall(line)[::-1], 0)


def as_latex(lines: Sequence[str]) -> str:
    """For any place that takes mathematics, with amsmath."""
    return "\\begin{aligned}\n" + " \\\\\n".join(f"& {line}" for line in lines) + "\n\\end{aligned}"


def as_text(lines: Sequence[str]) -> str:
    return "\n".join(re.sub(" +", " ", _plain(parse(line))).strip() for line in lines)


def _row(tokens: list[str], depth: int) -> Row:
    """Takes tokens from the end of the list, up to the one that closes this row."""
    row: list[Piece] = []
    while tokens and depth < _DEEPEST:
        token = tokens.pop()
        if token == "}" or token.startswith(r"\right"):
            break
        if token in ("^", "_") and row:
            last = row.pop()
            base, below, above = last.parts if last.kind == "scripts" else ((last,), (), ())
            script = _argument(tokens, depth)
            row.append(Piece("scripts", "", (base, script, above) if token == "_" else (base, below, script)))
        elif token == r"\frac":
            row.append(Piece("fraction", "", (_argument(tokens, depth), _argument(tokens, depth))))
        elif token.startswith(r"\left"):
            row.append(Piece("brackets", "", (_row(tokens, depth + 1),)))
        elif token in _OPERATORS:
            is_sign = token == "-" and (not row or row[-1].kind == "operator" or row[-1].text == "(")
            row.append(Piece("upright" if is_sign else "operator", _OPERATORS[token]))
        else:
            row.append(_symbol(token))
    return tuple(row)


def _argument(tokens: list[str], depth: int) -> Row:
    if not tokens:
        return ()
    return _row(tokens, depth + 1) if (token := tokens.pop()) == "{" else (_symbol(token),)


def _symbol(token: str) -> Piece:
    if token.startswith(r"\text{"):
        return Piece(
            "upright", _ESCAPE.sub(lambda found: found[2] or _ESCAPED.get(found[1], ""), token[6:-1])
        )
    if token == r"\sum":
        return Piece("sum", "∑")
    if token == r"\lambda" or token.isalpha():
        return Piece("variable", "λ" if token == r"\lambda" else token)
    return Piece("upright", _UPRIGHT.get(token, token))


def _plain(row: Row) -> str:
    def grouped(part: Row) -> str:
        text = _plain(part).strip()
        return text if re.fullmatch(r"[\w.,]+(\(\w\))?", text) else f"({text})"

    def written(piece: Piece) -> str:
        if piece.kind == "fraction":
            return "/".join(map(grouped, piece.parts)) + " "
        if piece.kind == "brackets":
            return f"({_plain(piece.parts[0]).strip()})"
        if piece.kind == "scripts":
            base, *scripts = piece.parts
            marks = "".join(mark + grouped(part) for mark, part in zip("_^", scripts, strict=True) if part)
            return _plain(base) + marks + " " * (base[0].kind == "sum")
        return f" {piece.text} " if piece.kind == "operator" else piece.text

    return "".join(map(written, row))
