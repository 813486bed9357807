"""Numbers and lists as they are written for people."""

import math
import re
from collections.abc import Iterable

MISSING = "–"
_OPTION_IN_BRACKETS = re.compile(r" \(--[a-z][a-z-]+(?: [^()“”]+)?\)(?=[.,;:]|$)")
_SENTENCE_WITH_OPTION = re.compile(
    r"(?<=[.?]) (?:(?![.?] ).)*?\b(?:[Gg]ive|with|as in) --[a-z].*?(?:\.(?= [A-Z]|$)|$)", re.MULTILINE
)


def number(value: float | None, digits: int = 3) -> str:
    """`digits` significant digits, but never fewer than the whole part: 6,286 and 0.0242."""
    if value is None or math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    size = abs(value)
    if size == 0:
        return "0"
    if not 1e-4 <= size < 1e9:
        text = f"{value:.{digits - 1}e}"
    else:
        decimals = max(0, digits - 1 - math.floor(math.log10(size)))
        # A step of one day may arrive as 0.9999999999999999.
        whole = math.isclose(value, round(value), rel_tol=1e-12)
        text = f"{value:,.{0 if whole else decimals}f}"
    return text.replace("-", "−")


def rough(value: float) -> str:
    """To two significant digits, for a figure that is only about right: 430, 6.1 million."""
    if not math.isfinite(value):
        return number(value)
    rounded = float(f"{value:.2g}")
    for size, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if size <= abs(rounded) < 1000 * size:
            return f"{number(rounded / size, 2)} {word}"
    return number(rounded, 2)


def money(amount: float, currency: str, *, is_rough: bool = True) -> str:
    """A sign goes against the figure, and a code apart from it: €430, USD 6.1 million."""
    if not math.isfinite(amount):
        return number(amount)
    figure = rough(abs(amount)) if is_rough else number(abs(amount))
    space = " " if currency[-1:].isalpha() or currency.endswith(".") else ""
    return f"{'−' if amount < 0 else ''}{currency}{space}{figure}"


def percent(share: float | None) -> str:
    if share is None or not math.isfinite(share):
        return number(share)
    if 0 < share < 0.0005:
        return "< 0.1%"
    if 0.9995 <= share < 1:
        return "> 99.9%"
    decimals = 1 if 0 < abs(share) < 0.0095 or 0.995 <= share < 1 else 0
    return f"{100 * share:,.{decimals}f}%".replace("-", "−")


def level(confidence: float) -> str:
    """A confidence level, unrounded: 97.5%."""
    return f"{100 * confidence:.6g}%"


def p_value(value: float | None) -> str:
    """The bare figure, for a table."""
    if value is None or math.isnan(value):
        return MISSING
    return "< 0.001" if value < 0.001 else f"{value:.{3 if value < 0.1 else 2}f}"


def p_phrase(value: float) -> str:
    """`p = 0.89` or `p < 0.001`, for a sentence."""
    return f"p {p_value(value)}" if value < 0.001 else f"p = {p_value(value)}"


def system(name: str) -> str:
    """A name that cannot be taken for a figure: `Pump 7` stays, and `7` becomes `asset 7`."""
    return name if len(name) > 1 and any(map(str.isalpha, name)) else f"asset {name}"


def without_options(text: str) -> str:
    """For the window and the PDF, whose readers have no command line.

    Advice names the control, then the option in brackets: "set the start date (--since 2020-01-01)."
    The brackets go. So does a sentence that only tells of an option, as in a question or an older project.
    """
    return _SENTENCE_WITH_OPTION.sub("", _OPTION_IN_BRACKETS.sub("", text)) if "--" in text else text


def capital(text: str) -> str:
    """For the start of a sentence. A name such as pH, or a code, keeps its case."""
    first = text.split(" ", 1)[0].rstrip(",")
    return text[0].upper() + text[1:] if first.islower() and not any(map(str.isdigit, first)) else text


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Iterable[object], most: int = 6, last: str = "and") -> str:
    """`a, b and c`; past `most` items, `a, b and 12 more`."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return "".join(words) if len(words) < 2 else f"{', '.join(words[:-1])} {last} {words[-1]}"
