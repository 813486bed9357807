"""Numbers and users' names as LaTeX, for the equations that models state."""

import re

from core.runtime import wording

_ESCAPES = {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}


def figure(value: float) -> str:
    """Rounded as the table of parameters rounds it."""
    digits, _, power = wording.number(value, digits=4).replace("−", "-").replace(",", "{,}").partition("e")
    return rf"{digits} \times 10^{{{int(power)}}}" if power else digits


def base(value: float) -> str:
    """A figure that can be raised to a power."""
    return rf"\left({figure(value)}\right)" if r"\times" in figure(value) else figure(value)


def plus(value: float, term: str = "") -> str:
    """A further term of a sum, with its sign."""
    return f" {'-' if value < 0 else '+'} {figure(abs(value))}" + rf"\,{term}" * bool(term)


def words(text: str) -> str:
    """Plain text, which may be the user's own."""
    escaped = re.sub(r"[\\^~{}#$%&_]", lambda found: _ESCAPES.get(found[0], "\\" + found[0]), text)
    return r"\text{" + re.sub(r"\s", " ", escaped) + "}"


LAST_FAILURE = rf"N {words(' failures so far, at the ages ')} T_{{1}}, \ldots, T_{{N}}; \; T_{{0}} = 0"
